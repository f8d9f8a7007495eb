import { zeros } from "./columns/zeros.ts";

export interface Spread {
  readonly mean: number;
  /** With the divisor n − 1, and 0 for a single value. */
  readonly sd: number;
}

export function spreadOf(values: ArrayLike<number>): Spread {
  // Measured from the first value, so that a constant has an SD of exactly 0.
  let [total, squares] = [0, 0];
  for (let row = 0; row < values.length; row++) total += values[row] - values[0];
  const mean = values[0] + total / values.length;
  for (let row = 0; row < values.length; row++) squares += (values[row] - mean) ** 2;
  return { mean, sd: Math.sqrt(squares / Math.max(1, values.length - 1)) };
}

/** A constant becomes 0. */
export function standardised(values: Float64Array, { mean, sd }: Spread = spreadOf(values)): Float64Array {
  const result = zeros(values.length);
  for (let row = 0; row < values.length; row++) result[row] = (values[row] - mean) / (sd || 1);
  return result;
}
