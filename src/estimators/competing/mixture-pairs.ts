// The mixture's variance components, from pairs of patients in one cluster.
import { stepsTaken } from "../../models/kaplan-meier.ts";
import { quickBivariateNormalCdf } from "../../numerics/bivariate-normal.ts";
import { findRoot } from "../../numerics/roots.ts";
import { sumOf } from "../../numerics/sums.ts";
import { FitError } from "../../study/errors.ts";
import type { Mixture, MixtureData } from "./mixture-fit.ts";

/** Ordered pairs of different rows. */
export type Pairs = readonly (readonly [number, number])[];

/** The pairs' total weight, for each pair of covariate patterns. */
function pooled(
  { patterns, patternOf }: Mixture,
  pairs: Pairs,
  weightOf: (i: number, l: number) => number,
): { first: Mixture["patterns"][number]; second: Mixture["patterns"][number]; weight: number }[] {
  const totals = new Map<number, number>();
  for (const [i, l] of pairs) {
    const key = patternOf[i] * patterns.length + patternOf[l];
    totals.set(key, (totals.get(key) ?? 0) + weightOf(i, l));
  }
  return [...totals].map(([key, weight]) => ({
    first: patterns[Math.floor(key / patterns.length)],
    second: patterns[key % patterns.length],
    weight,
  }));
}

/** The variance of the clusters' effect on the probit, or 0 if pairs share a cause no more often than by chance. */
export function causeVariance(model: Mixture, { status }: MixtureData, pairs: Pairs, weights: Float64Array): number {
  const seen = pairs.filter(([i, l]) => i < l && status[i] > 0 && status[l] > 0);
  const weightOf = (i: number, l: number): number => weights[i] * model.censoringWeights[i] * model.censoringWeights[l];
  const observed = sumOf(seen, ([i, l]) => (status[i] === 1 && status[l] === 1 ? weightOf(i, l) : 0));
  const groups = pooled(model, seen, weightOf);
  const excess = (correlation: number): number =>
    sumOf(
      groups,
      ({ first, second, weight }) => weight * quickBivariateNormalCdf(first.predictor, second.predictor, correlation),
    ) - observed;
  if (excess(0) >= 0) return 0;
  if (excess(0.99) <= 0)
    throw new FitError("Patients in a cluster nearly always share their cause, so its variance is infinite.");
  const correlation = findRoot(excess, 0, 0.99, 1e-8);
  return correlation / (1 - correlation);
}

/** Of the clusters' effects on the two hazards. A covariance whose equation has no root is left out. */
export function hazardCovariances(
  model: Mixture,
  { time, status, grid }: MixtureData,
  pairs: Pairs,
  variance: number,
): Record<string, number | undefined> {
  const { censoringWeights } = model;
  const groups = pooled(model, pairs, () => 1).map((group) => ({
    ...group,
    both: quickBivariateNormalCdf(group.first.predictor, group.second.predictor, variance / (1 + variance)),
  }));
  function covariance(a: number, b: number): number | undefined {
    let rest = sumOf(pairs, ([i, l]) =>
      status[i] === a + 1 && status[l] === b + 1
        ? censoringWeights[i] *
          censoringWeights[l] *
          (grid.length - stepsTaken(grid, Math.max(time[i], time[l]), "before"))
        : 0,
    );
    const products = grid.map(() => 0);
    for (const { first, second, weight, both } of groups) {
      const joint = weight * [both, first.chance - both, 1 - first.chance - second.chance + both][a + b];
      grid.forEach((_, g) => {
        const [one, other] = [model.survival(a, first, g), model.survival(b, second, g)];
        rest -= joint * (1 - one - other);
        products[g] += joint * one * other;
      });
    }
    const excess = (theta: number): number =>
      products.reduce((total, product, g) => total + product * Math.exp(theta * grid[g] ** 2), -rest);
    const limit = 30 / grid[grid.length - 1] ** 2;
    return excess(-limit) < 0 && excess(limit) > 0 ? findRoot(excess, -limit, limit) : undefined;
  }
  return { 11: covariance(0, 0), 22: covariance(1, 1), 12: covariance(0, 1) };
}
