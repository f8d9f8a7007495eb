import { symmetricEigen } from "./eigen.ts";

/** An integral is the sum of weight × f(node). Rules are shared between callers: do not write to one. */
export interface Rule {
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
}

/**
 * The Gauss rule of a symmetric distribution whose orthonormal polynomials have the recurrence coefficients `step`.
 * The nodes are Golub and Welsch's eigenvalues; the weights come from the polynomials, which keeps the tiny ones exact.
 */
function gaussRule(count: number, step: (degree: number) => number, mass: number): Rule {
  const jacobi = new Float64Array(count * count);
  for (let k = 1; k < count; k++) jacobi[k * count + k - 1] = jacobi[(k - 1) * count + k] = step(k);
  const nodes = symmetricEigen(jacobi, count).values.reverse();
  const weights = nodes.map((x) => {
    let [earlier, current, squares] = [0, 1, 1];
    for (let k = 1; k < count; k++) {
      [earlier, current] = [current, (x * current - (k > 1 ? step(k - 1) * earlier : 0)) / step(k)];
      squares += current * current;
    }
    return mass / squares;
  });
  return { nodes, weights };
}

function remembered(make: (count: number) => Rule): (count: number) => Rule {
  const known: Rule[] = [];
  return (count) => (known[count] ??= make(count));
}

/** For the integral over [−1, 1]. */
export const gaussLegendre = remembered((count) => gaussRule(count, (k) => k / Math.sqrt(4 * k * k - 1), 2));

/** For the mean of f(Z), where Z is standard normal: the weights sum to 1. */
export const gaussHermite = remembered((count) => gaussRule(count, Math.sqrt, 1));

export function normalMean(f: (z: number) => number, count = 40): number {
  const { nodes, weights } = gaussHermite(count);
  return nodes.reduce((total, z, index) => total + weights[index] * f(z), 0);
}

/** One Gauss-Legendre rule over a finite range, for a smooth function. */
export function integrateSmooth(f: (x: number) => number, from: number, to: number, count = 20): number {
  const { nodes, weights } = gaussLegendre(count);
  const [middle, half] = [(from + to) / 2, (to - from) / 2];
  let total = 0;
  for (let index = 0; index < count; index++) total += weights[index] * f(middle + half * nodes[index]);
  return half * total;
}

/** The integral over a finite range, halving wherever two halves disagree with their whole by more than `tolerance`. */
export function integrate(f: (x: number) => number, from: number, to: number, tolerance = 1e-11): number {
  let halvingsLeft = 2000;
  const refine = (start: number, end: number, whole: number): number => {
    const middle = (start + end) / 2;
    const [left, right] = [integrateSmooth(f, start, middle, 10), integrateSmooth(f, middle, end, 10)];
    if (!(Math.abs(left + right - whole) > tolerance) || halvingsLeft-- <= 0) return left + right;
    return refine(start, middle, left) + refine(middle, end, right);
  };
  return refine(from, to, integrateSmooth(f, from, to, 10));
}
