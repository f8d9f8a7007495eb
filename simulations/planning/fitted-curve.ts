// The power of a Wald test is Φ(a + b√size). Any other rising share is close to that over a short stretch.
import { normalDensity, normalQuantile } from "../../src/numerics/distributions.ts";
import { sumOf } from "../../src/numerics/sums.ts";
import type { Share } from "../engine/verdicts.ts";

/** Half a hit and half a miss are added, so that 0% and 100% have a probit. */
export function probitOf({ hits, trials }: Share): { probit: number; weight: number } {
  const share = (hits + 0.5) / (trials + 1);
  const probit = normalQuantile(share);
  return { probit, weight: ((trials + 1) * normalDensity(probit) ** 2) / (share * (1 - share)) };
}

/** The fitted probit at a size, moved by some of its standard errors. */
export type FittedCurve = (size: number, errors?: number) => number;

type Point = Share & { readonly size: number };

/** Weighted least squares of the probits on a function of the size. A falling line is flattened. */
function fitLine(
  points: readonly Point[],
  scale: (size: number) => number,
): { level: number; slope: number; curve: FittedCurve } {
  const placed = points.map((point) => ({ x: scale(point.size), ...probitOf(point) }));
  const total = sumOf(placed, ({ weight }) => weight);
  const centre = sumOf(placed, ({ weight, x }) => weight * x) / total;
  const level = sumOf(placed, ({ weight, probit }) => weight * probit) / total;
  const spread = points.length > 1 ? sumOf(placed, ({ weight, x }) => weight * (x - centre) ** 2) : Infinity;
  const slope = Math.max(0, sumOf(placed, ({ weight, x, probit }) => weight * (x - centre) * probit) / spread);
  const curve: FittedCurve = (size, errors = 0) => {
    const distance = scale(size) - centre;
    return level + slope * distance + errors * Math.sqrt(1 / total + distance ** 2 / spread);
  };
  return { level, slope, curve };
}

/**
 * Where only a share s of the variance falls as 1/size, as with a cluster's size, the probit is s times as steep as a
 * plain Wald test's, and is straight in size to the power 1.5s − 1. So the steepness picks the scale.
 */
export function fitCurve(points: readonly Point[]): FittedCurve {
  const { level, slope } = fitLine(points, Math.log);
  const falling = Math.min(1, (2 * slope) / Math.max(0.5, level + 1.96));
  const exponent = 1.5 * falling - 1;
  return fitLine(points, (size) => (exponent === 0 ? Math.log(size) : size ** exponent / exponent)).curve;
}
