// The variance of the generalised least squares estimate from cell means, which also serves the marginal model.
import { exposureShares } from "../../src/estimators/stepped-wedge/keys.ts";
import { links } from "../../src/models/glm/links.ts";
import { dot, factorCholesky } from "../../src/numerics/cholesky.ts";
import { gammaRule } from "../../src/numerics/gamma-rule.ts";
import { invertCholesky, multiply, quadraticForm } from "../../src/numerics/matrices.ts";
import type { Rule } from "../../src/numerics/quadrature.ts";
import { refuse } from "../../src/study/errors.ts";
import type { Wedge } from "./inputs.ts";
import { cellMeans, effectOf, effectSpread, linkOf, meanVariance, varianceAt } from "./outcome.ts";
import { cellCovariance, cellLossSpread, isCohort, longestExposure, personVariance, type Group } from "./plan.ts";

/** An estimator that is linear in the cell means. */
export interface Precision {
  readonly variance: number;
  /** The weights of the effects at exposure times 1, 2, … in its expectation. */
  readonly exposureWeights: readonly number[];
  /** For each group and period, the variance without that cell of one cluster, over the full variance. */
  informationContent?(): (number | null)[][];
}

/** A cell's row of the model matrix, as its few entries that are not 0. */
type SparseRow = (readonly [column: number, value: number])[];

export interface MeanModel {
  readonly order: number;
  readonly contrast: Float64Array;
  /** For each group, one for each measured cell. */
  readonly rows: readonly (readonly SparseRow[])[];
}

export function meanModel(study: Wedge, groups: readonly Group[]): MeanModel {
  const periods = groups[0].row
    .map((_, period) => period)
    .filter((period) => groups.some(({ row }) => row[period] !== null));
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
  const rows = groups.map(({ measured, row, exposure }) =>
    measured.map((period): SparseRow => {
      const entry = row[period];
      if (!entry) return timeEntries[period];
      return [...timeEntries[period], [first + (isVarying ? exposures.indexOf(exposure[period]) : 0), entry]];
    }),
  );
  return { order: contrast.length, contrast, rows };
}

function inverseOf(matrix: Float64Array, order: number): Float64Array {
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

/** V⁻¹, with the allowance for unequal sizes. */
function precisionOf(study: Wedge, group: Group, spread: number): Float64Array {
  const { clusterSizeCv: cv = 0 } = study;
  const { length } = group.measured;
  if (cv === 0 || study.sizeAdjustment !== "efficient")
    return precisionAfterLoss(study, group, cellCovariance(study, group, spread, 1 + cv * cv), 1);
  if (lastRule?.cv !== cv) lastRule = { cv, rule: gammaRule(cv) };
  const { nodes, weights } = lastRule.rule;
  const mean = new Float64Array(length * length);
  nodes.forEach((node, index) => {
    const inverse = precisionAfterLoss(study, group, cellCovariance(study, group, spread, 1, 1 / node), 1 / node);
    for (let entry = 0; entry < mean.length; entry++) mean[entry] += weights[index] * inverse[entry];
  });
  return mean;
}

/** Whether two groups' cell means have one covariance, apart from any effect of their means. */
function areAlike(one: Group, other: Group, hasSpread: boolean): boolean {
  const shift = other.measured[0] - one.measured[0];
  const isSame = (j: number, k: number): boolean =>
    k === j + shift && one.sizes[j] === other.sizes[k] && (!hasSpread || !one.row[j] === !other.row[k]);
  return one.measured.length === other.measured.length && one.measured.every((j, at) => isSame(j, other.measured[at]));
}

/** The precision of each group's cell means on the link's scale. Neighbours that are alike share one inversion. */
function precisionsOf(study: Wedge, groups: readonly Group[]): Float64Array[] {
  const isMarginal = study.formula === "marginal";
  const variance = isMarginal ? 1 : meanVariance(study, groups, () => true);
  const spread = effectSpread(study) ** 2 / variance;
  const { slope } = links[linkOf(study)];
  let shared: Float64Array;
  return groups.map((group, index) => {
    if (index === 0 || !areAlike(groups[index - 1], group, spread > 0)) {
      shared = precisionOf(study, group, spread).map((entry) => entry / variance);
    }
    if (!isMarginal) return shared;
    const means = cellMeans(study, group, effectOf(study));
    const scales = group.measured.map((j) => slope(means[j]) / Math.sqrt(varianceAt(study, means[j])));
    const scaled = shared.slice();
    for (let j = 0, at = 0; j < scales.length; j++) {
      for (let k = 0; k < scales.length; k++) scaled[at++] *= scales[j] * scales[k];
    }
    return scaled;
  });
}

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

function flattened(rows: readonly SparseRow[]): Entries {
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
function addInformation(into: Float64Array, precision: Float64Array, entries: Entries, count: number): void {
  const { cell, column, value } = entries;
  const [order, cells] = [Math.sqrt(into.length) | 0, Math.sqrt(precision.length) | 0];
  for (let a = 0; a < cell.length; a++) {
    for (let b = 0; b < cell.length; b++) {
      if (column[b] > column[a]) continue;
      into[column[a] * order + column[b]] += count * value[a] * value[b] * precision[cell[a] * cells + cell[b]];
    }
  }
}

export function glsPrecision(study: Wedge, groups: readonly Group[]): Precision {
  const { order, contrast, rows } = meanModel(study, groups);
  const precisions = precisionsOf(study, groups);
  const entries = rows.map(flattened);
  const information = new Float64Array(order * order);
  groups.forEach(({ count }, index) => addInformation(information, precisions[index], entries[index], count));
  const covariance = inverseOf(information, order);
  const direction = multiply(covariance, contrast, order);
  const variance = dot(contrast, direction);
  const fitted = entries.map(({ cell, column, value }, index) => {
    const along = rows[index].map(() => 0);
    cell.forEach((j, at) => (along[j] += value[at] * direction[column[at]]));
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
    const unexplained = own - quadraticForm(covariance, weightedRow(precisions[index], rows[index], j, order));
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
