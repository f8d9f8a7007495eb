// The variance of the generalised least squares estimate from cell means, which also serves the marginal model.
import { exposureShares } from "../../src/estimators/stepped-wedge/keys.ts";
import { links } from "../../src/models/glm/links.ts";
import { dot, factorCholesky } from "../../src/numerics/cholesky.ts";
import { eliminate } from "../../src/numerics/elimination.ts";
import { gammaRule } from "../../src/numerics/gamma-rule.ts";
import { invertCholesky, multiply, quadraticForm } from "../../src/numerics/matrices.ts";
import type { Rule } from "../../src/numerics/quadrature.ts";
import { refuse } from "../../src/study/errors.ts";
import type { Wedge } from "./inputs.ts";
import { cellMeans, effectOf, effectSpread, linkOf, meanVariance, varianceAt } from "./outcome.ts";
import { blockOf, cellCovariance, cellLossSpread, isCohort, longestExposure, personVariance } from "./plan.ts";
import { timeOf, type Group } from "./plan.ts";

/** An estimator that is linear in the cell means. */
export interface Precision {
  readonly variance: number;
  /** The weights of the effects at exposure times 1, 2, … in its expectation. */
  readonly exposureWeights: readonly number[];
  /** For each group and period, the variance without that cell of one cluster, over the full variance. */
  informationContent?(): (number | null)[][];
}

/** A cell's row of the model matrix, as its few entries that are not 0. */
export type SparseRow = (readonly [column: number, value: number])[];

/** The columns of one block of groups: its own period effects, then the effects of treatment, which all blocks share. */
export interface MeanModel {
  readonly order: number;
  /** The first column of the treatment's. */
  readonly first: number;
  readonly contrast: Float64Array;
  /** For each group, one for each measured cell. */
  readonly rows: readonly (readonly SparseRow[])[];
}

export function meanModel(study: Wedge, groups: readonly Group[]): MeanModel {
  const times = groups.flatMap((group) => group.measured.map((period) => timeOf(study, group, period)));
  const periods = [...new Set(times)].sort((a, b) => a - b);
  const { timeModel = "categorical", effectModel } = study;
  const first = timeModel === "categorical" ? periods.length : timeModel === "linear" && periods.length > 1 ? 2 : 1;
  const isVarying = effectModel === "exposure-time";
  const exposures = isVarying ? [...new Set(groups.flatMap(({ exposure }) => exposure))].filter(Boolean) : [1];
  const shares = isVarying ? exposureShares(study.exposureWeights, longestExposure(groups)) : [1];
  const contrast = new Float64Array(first + exposures.length);
  exposures.forEach((time, index) => (contrast[first + index] = shares[time - 1]));
  const timeEntries: SparseRow[] = [];
  periods.forEach((period, column) => {
    timeEntries[period] = [[timeModel === "categorical" ? column : 0, 1]];
    if (timeModel === "linear" && first === 2) timeEntries[period].push([1, period]);
  });
  const rows = groups.map((group) =>
    group.measured.map((period): SparseRow => {
      const [entry, ofTime] = [group.row[period], timeEntries[timeOf(study, group, period)]];
      if (!entry) return ofTime;
      return [...ofTime, [first + (isVarying ? exposures.indexOf(group.exposure[period]) : 0), entry]];
    }),
  );
  return { order: contrast.length, first, contrast, rows };
}

/**
 * Adds to each block's information what the others say of the effects, once their own periods are eliminated. Its
 * inverse is then that block's part of the whole trial's covariance.
 */
export function poolBlocks(blocks: readonly Float64Array[], { order, first }: MeanModel): void {
  const reduced = blocks.map((block) => block.slice());
  for (const block of blocks.length > 1 ? reduced : []) eliminate(block, order, first);
  blocks.forEach((block, own) => {
    for (let j = 0; j < first; j++) block[j * (order + 1)] ||= 1;
    for (const other of reduced.toSpliced(own, 1))
      for (let j = first; j < order; j++) for (let k = first; k <= j; k++) block[j * order + k] += other[j * order + k];
  });
}

export function inverseOf(matrix: Float64Array, order: number): Float64Array {
  if (factorCholesky(matrix, order)) return invertCholesky(matrix, order);
  return refuse(
    "icc",
    "`icc`, `iac` and the sizes leave too little variation within a cluster to compute with. Lower one of them.",
  );
}

let lastRule: { cv: number; rule: Rule } | undefined;

/**
 * Losses leave a cell's size to chance. To second order, that adds to its variance x times the variance of its
 * cluster's effect given the data. In a cohort the mixed model makes up for it, by following people.
 */
function precisionAfterLoss(study: Wedge, group: Group, covariance: Float64Array, within: number): Float64Array {
  const { measured, sizes } = group;
  const { length } = measured;
  const spreads = measured.map((period) => cellLossSpread(study, sizes[period]) * within);
  if (isCohort(study) || spreads.every((x) => x === 0)) return inverseOf(covariance, length);
  const precision = inverseOf(covariance.slice(), length);
  measured.forEach((period, j) => {
    const own = (within * personVariance(study)) / sizes[period];
    covariance[j * (length + 1)] += Math.min(1, spreads[j]) * own * (1 - own * precision[j * (length + 1)]);
  });
  return inverseOf(covariance, length);
}

/** V⁻¹ with the allowance for unequal sizes, from what it is when the clusters' and the people's parts are multiplied. */
export function overSizes(study: Wedge, precisionAt: (between: number, within: number) => Float64Array): Float64Array {
  const { clusterSizeCv: cv = 0, sizeAdjustment = "inflated" } = study;
  if (cv === 0 || sizeAdjustment === "inflated") return precisionAt(1 + cv * cv, 1);
  if (lastRule?.cv !== cv) lastRule = { cv, rule: gammaRule(cv) };
  const { nodes, weights } = lastRule.rule;
  const inverses = Array.from(nodes, (node) => precisionAt(1, 1 / node));
  return inverses[0].map((_, entry) => inverses.reduce((mean, inverse, at) => mean + weights[at] * inverse[entry], 0));
}

/** Whether two groups' cell means have one covariance, apart from any effect of their means. */
function areAlike(one: Group, other: Group, hasSpread: boolean): boolean {
  const shift = other.measured[0] - one.measured[0];
  const isSame = (j: number, k: number): boolean =>
    k === j + shift && one.sizes[j] === other.sizes[k] && (!hasSpread || !one.row[j] === !other.row[k]);
  return one.measured.length === other.measured.length && one.measured.every((j, at) => isSame(j, other.measured[at]));
}

/** For a study and its groups: V⁻¹ of the cell means of any one group, on the link's scale. */
export type Precisions = (study: Wedge, groups: readonly Group[]) => (group: Group) => Float64Array;

/** Under `gls` and `marginal`. A group that is like the one before shares its inversion. */
export const linearPrecisions: Precisions = (study, groups) => {
  const isMarginal = study.formula === "marginal";
  const variance = isMarginal ? 1 : meanVariance(study, groups, () => true);
  const spread = effectSpread(study) ** 2 / variance;
  const { slope } = links[linkOf(study)];
  let shared: Float64Array;
  let last: Group | undefined;
  return (group) => {
    if (!last || !areAlike(last, group, spread > 0)) {
      shared = overSizes(study, (between, within) =>
        precisionAfterLoss(study, group, cellCovariance(study, group, spread, between, within), within),
      ).map((entry) => entry / variance);
    }
    last = group;
    if (!isMarginal) return shared;
    const means = cellMeans(study, group, effectOf(study));
    const scales = group.measured.map((j) => slope(means[j]) / Math.sqrt(varianceAt(study, means[j])));
    const scaled = shared.slice();
    for (let j = 0, at = 0; j < scales.length; j++) {
      for (let k = 0; k < scales.length; k++) scaled[at++] *= scales[j] * scales[k];
    }
    return scaled;
  };
};

/** Row j of V⁻¹X. */
function weightedRow(precision: Float64Array, rows: readonly SparseRow[], j: number, order: number): Float64Array {
  const weighted = new Float64Array(order);
  rows.forEach((entries, k) => {
    for (const [column, value] of entries) weighted[column] += precision[j * rows.length + k] * value;
  });
  return weighted;
}

/** A group's entries of X laid end to end, as the solver's inner loops are several times faster over flat lists. */
interface Entries {
  readonly cell: number[];
  readonly column: number[];
  readonly value: number[];
}

export function flattened(rows: readonly SparseRow[]): Entries {
  const flat: Entries = { cell: [], column: [], value: [] };
  rows.forEach((entries, cell) => {
    for (const entry of entries) {
      flat.cell.push(cell);
      flat.column.push(entry[0]);
      flat.value.push(entry[1]);
    }
  });
  return flat;
}

/** Adds the lower triangle of `count` × X′V⁻¹X. */
export function addInformation(into: Float64Array, precision: Float64Array, entries: Entries, count: number): void {
  const { cell, column, value } = entries;
  const [order, cells] = [Math.sqrt(into.length) | 0, Math.sqrt(precision.length) | 0];
  for (let a = 0; a < cell.length; a++) {
    for (let b = 0; b < cell.length; b++) {
      if (column[b] > column[a]) continue;
      into[column[a] * order + column[b]] += count * value[a] * value[b] * precision[cell[a] * cells + cell[b]];
    }
  }
}

export function glsPrecision(study: Wedge, groups: readonly Group[], precisionsOf = linearPrecisions): Precision {
  const model = meanModel(study, groups);
  const { order, contrast, rows } = model;
  const precisions = groups.map(precisionsOf(study, groups));
  const entries = rows.map(flattened);
  const blocks = groups.map((group) => blockOf(study, group));
  const information: Float64Array[] = [];
  groups.forEach(({ count }, index) => {
    const own = (information[blocks[index]] ??= new Float64Array(order * order));
    addInformation(own, precisions[index], entries[index], count);
  });
  poolBlocks(information, model);
  const covariances = information.map((own) => inverseOf(own, order));
  const directions = covariances.map((covariance) => multiply(covariance, contrast, order));
  const variance = dot(contrast, directions[0]);
  const fitted = entries.map(({ cell, column, value }, index) => {
    const along = rows[index].map(() => 0);
    cell.forEach((j, at) => (along[j] += value[at] * directions[blocks[index]][column[at]]));
    return along;
  });
  const cellWeight = (index: number, j: number): number =>
    dot(fitted[index], precisions[index], j * rows[index].length);

  const exposureWeights = new Array<number>(longestExposure(groups)).fill(0);
  groups.forEach(({ count, measured, row, exposure }, index) => {
    measured.forEach((period, j) => {
      if (row[period]) exposureWeights[exposure[period] - 1] += count * row[period] * cellWeight(index, j);
    });
  });

  function content(index: number, j: number): number | null {
    const own = precisions[index][j * (rows[index].length + 1)];
    const weighted = weightedRow(precisions[index], rows[index], j, order);
    const unexplained = own - quadraticForm(covariances[blocks[index]], weighted);
    const loss = cellWeight(index, j) ** 2 / variance;
    if (unexplained > 1e-8 * own) return 1 + loss / unexplained;
    return loss < 1e-10 * own ? 1 : null;
  }
  return {
    variance,
    exposureWeights,
    informationContent: () =>
      groups.map(({ row, measured }, index) =>
        row.map((entry, period) => (entry === null ? null : content(index, measured.indexOf(period)))),
      ),
  };
}
