// Two figures in each of two arms, and their differences.
import { combine, filled, innerProduct } from "../../numerics/columns/arithmetic.ts";
import { zeros } from "../../numerics/columns/zeros.ts";
import { FitError } from "../../study/errors.ts";
import type { Estimate } from "../../study/results.ts";
import { unboundedWeights } from "../landmark.ts";
import { levelEstimate, waldEstimate } from "../wald.ts";

/** The figure of the score, then survival: control, treated, control, treated. The covariance is 4 × 4, in row order. */
export interface ArmFigures {
  readonly means: readonly number[];
  readonly covariance: readonly number[];
}

/** From each participant's values, whose means are the estimates. */
export function figuresOf(values: readonly Float64Array[]): ArmFigures {
  const count = values[0].length;
  const ones = filled(zeros(count), 1);
  const less = (column: Float64Array, constant: number): Float64Array =>
    combine([column], [1], 0, undefined, -constant);
  // Measured from the first value, so that a constant has a variance of exactly 0.
  const means = values.map((column) => column[0] + innerProduct(ones, less(column, column[0])) / count);
  const centred = values.map((column, j) => less(column, means[j]));
  const covariance = new Array<number>(16);
  for (let j = 0; j < 4; j++) {
    for (let k = 0; k <= j; k++) {
      covariance[4 * j + k] = covariance[4 * k + j] = innerProduct(centred[j], centred[k]) / (count * (count - 1));
    }
  }
  if (!covariance.every(Number.isFinite)) throw new FitError(unboundedWeights);
  return { means, covariance };
}

export type Term = readonly [estimate: number, se: number];

/** The covariance of two differences: 0 is the score's and 1 is survival's. */
function between({ covariance }: ArmFigures, first: number, second: number): number {
  const at = 8 * first + 2 * second;
  return covariance[at] - covariance[at + 1] - covariance[at + 4] + covariance[at + 5];
}

/** `name` is that of the score's figure. */
export function termsOf(figures: ArmFigures, name: string): Record<string, Term> {
  const { means, covariance } = figures;
  const difference = (which: number): Term => [
    means[2 * which + 1] - means[2 * which],
    Math.sqrt(Math.max(0, between(figures, which, which))),
  ];
  const level = (at: number): Term => [means[at], Math.sqrt(covariance[5 * at])];
  return {
    [name]: difference(0),
    survival: difference(1),
    [`${name}Control`]: level(0),
    [`${name}Treated`]: level(1),
    survivalControl: level(2),
    survivalTreated: level(3),
  };
}

/** Of the two differences. Undefined where one has no variance or they are one and the same. */
export function correlationOf(figures: ArmFigures): number | undefined {
  const correlation = between(figures, 0, 1) / Math.sqrt(between(figures, 0, 0) * between(figures, 1, 1));
  return Math.abs(correlation) < 1 - 1e-9 ? correlation : undefined;
}

export const chiSquareOf = (first: number, second: number, correlation: number): number =>
  (first ** 2 + second ** 2 - 2 * correlation * first * second) / (1 - correlation ** 2);

export const estimatesOf = (terms: Record<string, Term>, alpha: number): Record<string, Estimate> =>
  Object.fromEntries(
    Object.entries(terms).map(([name, [estimate, se]]) => {
      if (!/(Control|Treated)$/.test(name)) return [name, waldEstimate(estimate, se, Infinity, alpha, "difference")];
      return [name, levelEstimate(estimate, se, alpha)];
    }),
  );

export const survivalTerms = {
  survival: "Survival: treated minus control",
  survivalControl: "Survival under control",
  survivalTreated: "Survival under treatment",
} as const;
