// Multiple comparisons with the best (Hsu), as Artman et al. (2018) apply them to a SMART's regimes.
import { normalQuantile } from "../../numerics/distributions.ts";
import { symmetricEigen } from "../../numerics/eigen.ts";
import { sortedQuantile } from "../../numerics/quantile.ts";
import { haltonPoints } from "../../random/halton.ts";
import { refuse } from "../../study/errors.ts";

export type Covariance = readonly (readonly number[])[];

const drawCount = 2 ** 17;

/** Kept between calls, as they cost more than all that is done with them. */
let standardNormals: Float64Array[] = [];

function normalColumns(count: number): Float64Array[] {
  if (standardNormals.length < count) {
    const points = haltonPoints(drawCount, count);
    standardNormals = Array.from({ length: count }, (_, column) => {
      if (column < standardNormals.length) return standardNormals[column];
      const values = new Float64Array(drawCount);
      for (let draw = 0; draw < drawCount; draw++) values[draw] = normalQuantile(points[draw * count + column]);
      return values;
    });
  }
  return standardNormals;
}

/** A fixed quasi-random sample of N(0, covariance), one array for each regime. The covariance may be singular. */
export function normalDraws(covariance: Covariance): Float64Array[] {
  const order = covariance.length;
  const { values, vectors } = symmetricEigen(covariance.flat(), order);
  const rank = values.filter((value) => value > 1e-12 * values[0]).length;
  const normals = normalColumns(rank);
  return covariance.map((_, regime) => {
    const draws = new Float64Array(drawCount);
    for (let axis = 0; axis < rank; axis++) {
      const loading = Math.sqrt(values[axis]) * vectors[axis * order + regime];
      const normal = normals[axis];
      for (let draw = 0; draw < drawCount; draw++) draws[draw] += loading * normal[draw];
    }
    return draws;
  });
}

/** The standard deviation of the difference between two regimes; 0 where it is only rounding error. */
export function differenceSd(covariance: Covariance, i: number, j: number): number {
  const both = covariance[i][i] + covariance[j][j];
  const variance = both - 2 * covariance[i][j];
  return variance > 1e-12 * both ? Math.sqrt(variance) : 0;
}

/** Raises each entry of `largest` to (first − second + shift) / scale, where that is larger. */
export function raiseTo(
  largest: Float64Array,
  [first, second]: readonly Float64Array[],
  shift: number,
  scale: number,
): void {
  for (let draw = 0; draw < largest.length; draw++) {
    largest[draw] = Math.max(largest[draw], (first[draw] - second[draw] + shift) / scale);
  }
}

/** For each regime, the 1 − alpha quantile of the most that another regime beats it by, in standard errors. */
export function criticalValues(covariance: Covariance, alpha: number, draws = normalDraws(covariance)): number[] {
  const largest = new Float64Array(drawCount);
  return covariance.map((_, i) => {
    const rivals = [...covariance.keys()].filter((j) => differenceSd(covariance, i, j) > 0);
    if (rivals.length === 0) return 0;
    largest.fill(-Infinity);
    for (const j of rivals) raiseTo(largest, [draws[j], draws[i]], 0, differenceSd(covariance, i, j));
    return sortedQuantile(largest.sort(), 1 - alpha);
  });
}

/** Whether each regime stays in the set that may hold the best. Higher is better. */
export function bestSet(means: readonly number[], covariance: Covariance, critical: readonly number[]): boolean[] {
  return means.map((mean, i) =>
    means.every((rival, j) => mean >= rival - critical[i] * differenceSd(covariance, i, j)),
  );
}

/** The fixed sample cannot resolve a smaller tail. */
export function checkBestSetLevel(alpha: number, key = "alpha"): void {
  if (alpha >= 0.001 && alpha < 0.5) return;
  refuse(key, `\`${key}\` is ${alpha}, but must be at least 0.001 and below 0.5 when \`aim\` is "best-regime".`);
}
