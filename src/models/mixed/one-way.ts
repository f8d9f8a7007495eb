import { spreadOf } from "../../numerics/standardise.ts";

/** The components of the one-way analysis of variance. Without groups, all of the variance is within. `between` may be negative. */
export function varianceParts(y: Float64Array, groups?: Int32Array): { between: number; within: number } {
  const { mean, sd } = spreadOf(y);
  const [sizes, totals] = [[], []] as number[][];
  groups?.forEach((group, row) => {
    sizes[group] = (sizes[group] ?? 0) + 1;
    totals[group] = (totals[group] ?? 0) + y[row] - mean;
  });
  const [rows, count] = [y.length, sizes.length];
  if (count === 0 || count === rows) return { between: 0, within: sd * sd };
  const explained = totals.reduce((total, own, group) => total + (own * own) / sizes[group], 0);
  const within = (sd * sd * (rows - 1) - explained) / (rows - count);
  const typicalSize = (rows - sizes.reduce((total, size) => total + size * size, 0) / rows) / (count - 1);
  return { between: (explained / (count - 1) - within) / typicalSize, within };
}
