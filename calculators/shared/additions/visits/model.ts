// What a study with visits assumes: who is seen at each, the arms' difference there, and the covariance between them.
import { factorCholesky } from "../../../../src/numerics/cholesky.ts";
import { matrixOf, type Matrix } from "../../../../src/study/correlations.ts";
import type { Study } from "../../../../src/study/results.ts";
import type { Randomisation } from "../../../../src/trial/keys.ts";
import type { Parallel } from "../../parallel/inputs.ts";
import { hasLines, type VisitsAdded } from "./keys.ts";

export type Visited = Study &
  Parallel &
  Randomisation &
  VisitsAdded & {
    readonly times: readonly number[];
    readonly icc?: number;
    readonly cac?: number;
    readonly df?: number;
  };

export const retentionOf = ({ times, retention, attrition }: Visited): readonly number[] =>
  retention ?? times.map((time) => (1 - attrition) ** (time / times[times.length - 1]));

/** The share of the stated effect that is there at each visit. For a slope that is the time itself. */
export const effectShares = ({ times, contrast }: Visited): number[] =>
  times.map((time) =>
    contrast === "mean" ? Number(time > 0) : contrast === "slope" ? time : time / times[times.length - 1],
  );

const patterned = ({ times, correlation }: Visited, r: number): Matrix =>
  matrixOf(times.length, (j, k) => (j === k ? 1 : correlation === "ar1" ? r ** Math.abs(j - k) : r));

const scaled = (matrix: Matrix, factor: number): Matrix => matrix.map((row) => row.map((cell) => cell * factor));

/** Apart from the person's cluster. */
export function personCovariance(study: Visited): Matrix {
  const { times: t, correlation, iac = 0, sd = 1, icc = 0 } = study;
  if (!hasLines(study))
    return scaled(typeof correlation === "object" ? correlation : patterned(study, iac), sd * sd * (1 - icc));
  const {
    interceptVariance: a = 0,
    slopeVariance: b = 0,
    interceptSlopeCorrelation: r = 0,
    residualVariance = 0,
  } = study;
  return matrixOf(
    t.length,
    (j, k) => a + (t[j] + t[k]) * r * Math.sqrt(a * b) + t[j] * t[k] * b + (j === k ? residualVariance : 0),
  );
}

export const clusterCovariance = (study: Visited): Matrix =>
  scaled(patterned(study, study.cac ?? 0), (study.sd ?? 1) ** 2 * (study.icc ?? 0));

/** The lower triangle of a flat matrix, or undefined if there is no such factor. */
export function factorOf(matrix: Matrix): Float64Array | undefined {
  const factor = Float64Array.from(matrix.flat());
  return factorCholesky(factor, matrix.length) ? factor : undefined;
}
