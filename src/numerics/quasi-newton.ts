import { dot } from "./cholesky.ts";
import { identity, multiply } from "./matrices.ts";

/** Gives the function's value, and writes its gradient. */
export type Smooth = (point: Float64Array, gradient: Float64Array) => number;

export interface QuasiNewtonOptions {
  /** Every variable stays within ± this. */
  readonly bound: number;
  /** It stops when no free slope is steeper than this. */
  readonly tolerance: number;
  readonly mostRounds?: number;
}

/** A local minimum by BFGS, for variables of order 1. */
export function minimiseQuasiNewton(
  f: Smooth,
  start: Float64Array,
  { bound, tolerance, mostRounds = 1000 }: QuasiNewtonOptions,
): { at: Float64Array; value: number; hasConverged: boolean } {
  const order = start.length;
  let [at, gradient] = [start, new Float64Array(order)];
  let value = f(at, gradient);
  let inverse = identity(order);
  let isFresh = true;
  for (let round = 0; round < mostRounds; round++) {
    const isHeld = (j: number): boolean => Math.abs(at[j]) >= bound && at[j] * gradient[j] < 0;
    const free = gradient.map((slope, j) => (isHeld(j) ? 0 : slope));
    if (free.every((slope) => Math.abs(slope) <= tolerance)) return { at, value, hasConverged: true };
    const direction = multiply(inverse, free, order).map((move, j) => (isHeld(j) ? 0 : -move));

    const [next, step, nextGradient] = [0, 1, 2].map(() => new Float64Array(order));
    let nextValue = Infinity;
    let length = Math.min(1, 2 / Math.max(...direction.map(Math.abs)));
    for (let tries = 0; tries < 25 && !(nextValue < value + 1e-4 * Math.min(0, dot(gradient, step))); tries++) {
      for (let j = 0; j < order; j++) {
        next[j] = Math.max(-bound, Math.min(bound, at[j] + length * direction[j]));
        step[j] = next[j] - at[j];
      }
      nextValue = f(next, nextGradient);
      length /= 3;
    }
    if (!(nextValue < value)) {
      // If even steepest descent gains nothing, only rounding error is left.
      if (isFresh) return { at, value, hasConverged: true };
      [inverse, isFresh] = [identity(order), true];
      continue;
    }

    // Only the free variables' curvature is wanted.
    const change = nextGradient.map((slope, j) => (isHeld(j) ? 0 : slope - gradient[j]));
    const curvature = dot(step, change);
    if (curvature > 1e-10 * Math.sqrt(dot(step, step) * dot(change, change))) {
      if (isFresh) inverse = inverse.map((entry) => (entry * curvature) / dot(change, change));
      isFresh = false;
      const bent = multiply(inverse, change, order);
      const stretch = 1 + dot(change, bent) / curvature;
      for (let j = 0; j < order; j++) {
        for (let k = 0; k < order; k++)
          inverse[j * order + k] += (stretch * step[j] * step[k] - bent[j] * step[k] - step[j] * bent[k]) / curvature;
      }
    }
    [at, gradient, value] = [next, nextGradient, nextValue];
  }
  return { at, value, hasConverged: false };
}
