// The power of a Wald test is Φ(a + b√size). Any other rising share is close to that over a short stretch.
import { normalDensity, normalQuantile } from "../../src/numerics/distributions.ts";
import { sumOf } from "../../src/numerics/sums.ts";

export interface Share {
  readonly hits: number;
  readonly trials: number;
}

/** Half a hit and half a miss are added, so that 0% and 100% have a probit. */
export function probitOf({ hits, trials }: Share): { probit: number; weight: number } {
  const share = (hits + 0.5) / (trials + 1);
  const probit = normalQuantile(share);
  return { probit, weight: ((trials + 1) * normalDensity(probit) ** 2) / (share * (1 - share)) };
}

/** The fitted probit at a size, moved by some of its standard errors. */
export type FittedCurve = (size: number, errors?: number) => number;

/** Weighted least squares of the probits on √size. A falling line is flattened; one size alone gives a flat one. */
export function fitCurve(points: readonly (Share & { readonly size: number })[]): FittedCurve {
  const placed = points.map((point) => ({ x: Math.sqrt(point.size), ...probitOf(point) }));
  const total = sumOf(placed, ({ weight }) => weight);
  const centre = sumOf(placed, ({ weight, x }) => weight * x) / total;
  const level = sumOf(placed, ({ weight, probit }) => weight * probit) / total;
  const spread = points.length > 1 ? sumOf(placed, ({ weight, x }) => weight * (x - centre) ** 2) : Infinity;
  const slope = Math.max(0, sumOf(placed, ({ weight, x, probit }) => weight * (x - centre) * probit) / spread);
  return (size, errors = 0) => {
    const distance = Math.sqrt(size) - centre;
    return level + slope * distance + errors * Math.sqrt(1 / total + distance ** 2 / spread);
  };
}
