// The variance of the generalised least squares estimate from cell means, which also serves the marginal model.
import { exposureShares } from "../../src/estimators/stepped-wedge/keys.ts";
import { links } from "../../src/models/links.ts";
import { dot, factorCholesky } from "../../src/numerics/cholesky.ts";
import { gammaRule } from "../../src/numerics/gamma-rule.ts";
import { invertCholesky, multiply, quadraticForm } from "../../src/numerics/matrices.ts";
import type { Rule } from "../../src/numerics/quadrature.ts";
import { refuse } from "../../src/study/errors.ts";
import type { Wedge } from "./inputs.ts";
import { cellMeans, commonVariance, effectOf, effectSpread, linkOf, varianceAt } from "./outcome.ts";
import { cellCovariance, longestExposure, type Group } from "./plan.ts";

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
  const rising = (values: readonly number[]): number[] => [...new Set(values)].sort((a, b) => a - b);
  const periods = rising(groups.flatMap(({ measured }) => measured));
  const { timeModel = "categorical", effectModel } = study;
  const first = timeModel === "categorical" ? periods.length : timeModel === "linear" && periods.length > 1 ? 2 : 1;
  const isVarying = effectModel === "exposure-time";
  const exposures = isVarying ? rising(groups.flatMap(({ exposure }) => exposure)).filter(Boolean) : [1];
  const shares = isVarying ? exposureShares(study.exposureWeights, longestExposure(groups)) : [1];
  const contrast = new Float64Array(first + exposures.length);
  exposures.forEach((time, index) => (contrast[first + index] = shares[time - 1]));
  const rows = groups.map(({ measured, row, exposure }) =>
    measured.map((period) => {
      const entries: SparseRow = [[timeModel === "categorical" ? periods.indexOf(period) : 0, 1]];
      if (timeModel === "linear" && first === 2) entries.push([1, period]);
      if (row[period]) entries.push([first + (isVarying ? exposures.indexOf(exposure[period]) : 0), row[period]]);
      return entries;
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

/** V⁻¹, with the allowance for unequal sizes. */
function precisionOf(study: Wedge, group: Group, spread: number): Float64Array {
  const { clusterSizeCv: cv = 0 } = study;
  const { length } = group.measured;
  if (cv === 0 || study.sizeAdjustment !== "efficient")
    return inverseOf(cellCovariance(study, group, spread, 1 + cv * cv), length);
  if (lastRule?.cv !== cv) lastRule = { cv, rule: gammaRule(cv) };
  const { nodes, weights } = lastRule.rule;
  const mean = new Float64Array(length * length);
  nodes.forEach((node, index) => {
    const inverse = inverseOf(cellCovariance(study, group, spread, 1, 1 / node), length);
    for (let entry = 0; entry < mean.length; entry++) mean[entry] += weights[index] * inverse[entry];
  });
  return mean;
}

/** The precision of each group's cell means on the link's scale. Groups that are measured alike share one inversion. */
function precisionsOf(study: Wedge, groups: readonly Group[]): Float64Array[] {
  const isMarginal = study.formula === "marginal";
  const variance = isMarginal ? 1 : commonVariance(study);
  const spread = effectSpread(study) ** 2 / variance;
  const { slope } = links[linkOf(study)];
  const known = new Map<string, Float64Array>();
  return groups.map((group) => {
    const { measured, sizes, row } = group;
    const key = measured.map((j) => `${j - measured[0]}:${sizes[j]}${spread > 0 && row[j] ? "t" : ""}`).join();
    const unscaled = known.get(key) ?? precisionOf(study, group, spread);
    known.set(key, unscaled);
    const means = isMarginal ? cellMeans(study, group, effectOf(study)) : [];
    const scales = measured.map((j) =>
      isMarginal ? slope(means[j]) / Math.sqrt(varianceAt(study, means[j])) : 1 / Math.sqrt(variance),
    );
    const scaled = new Float64Array(unscaled.length);
    for (let j = 0, at = 0; j < scales.length; j++)
      for (let k = 0; k < scales.length; k++, at++) scaled[at] = unscaled[at] * scales[j] * scales[k];
    return scaled;
  });
}

/** V⁻¹X. */
function weigh(precision: Float64Array, rows: readonly SparseRow[], order: number): Float64Array {
  const weighted = new Float64Array(rows.length * order);
  rows.forEach((entries, k) => {
    for (const [column, value] of entries) {
      for (let j = 0; j < rows.length; j++) weighted[j * order + column] += precision[k * rows.length + j] * value;
    }
  });
  return weighted;
}

export function glsPrecision(study: Wedge, groups: readonly Group[]): Precision {
  const { order, contrast, rows } = meanModel(study, groups);
  const precisions = precisionsOf(study, groups);
  const weighted = precisions.map((precision, index) => weigh(precision, rows[index], order));
  const information = new Float64Array(order * order);
  groups.forEach(({ count }, index) => {
    const own = weighted[index];
    rows[index].forEach((entries, j) => {
      for (const [column, value] of entries) {
        for (let k = 0; k <= column; k++) information[column * order + k] += count * value * own[j * order + k];
      }
    });
  });
  const covariance = inverseOf(information, order);
  const direction = multiply(covariance, contrast, order);
  const variance = dot(contrast, direction);
  const cellWeight = (index: number, j: number): number => dot(direction, weighted[index], j * order);

  const exposureWeights = new Array<number>(longestExposure(groups)).fill(0);
  groups.forEach(({ count, measured, row, exposure }, index) => {
    measured.forEach((period, j) => {
      if (row[period]) exposureWeights[exposure[period] - 1] += count * row[period] * cellWeight(index, j);
    });
  });

  function content(index: number, j: number): number | null {
    const own = precisions[index][j * (rows[index].length + 1)];
    const unexplained = own - quadraticForm(covariance, weighted[index].subarray(j * order, (j + 1) * order));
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
