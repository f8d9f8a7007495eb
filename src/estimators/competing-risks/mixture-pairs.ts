// The mixture's variance components, from pairs of patients in one cluster.
import type { Rows } from "../../models/rows.ts";
import { quickBivariateNormalCdf } from "../../numerics/bivariate-normal.ts";
import { zeros } from "../../numerics/columns/zeros.ts";
import { findRoot } from "../../numerics/roots.ts";
import { FitError } from "../../study/errors.ts";
import type { MixtureData } from "./mixture-data.ts";
import type { Mixture } from "./mixture-fit.ts";

/** Two patterns of covariates, with the pairs of rows that have them. */
interface Pairing {
  readonly first: number;
  readonly second: number;
  count: number;
  /** The two rows of each pair in which both had an event, one after the other. */
  readonly seen: number[];
}

/** Each pair counts once. */
export type Pairs = readonly Pairing[];

export function pairsWithin(clusters: readonly Rows[], { status, pattern, examples }: MixtureData): Pairs {
  const pairings = new Map<number, Pairing>();
  for (const rows of clusters) {
    const sorted = rows.toSorted((a, b) => pattern[a] - pattern[b]);
    sorted.forEach((l, earlier) => {
      for (let at = 0; at < earlier; at++) {
        const i = sorted[at];
        const key = pattern[i] * examples.length + pattern[l];
        let pairing = pairings.get(key);
        if (!pairing) pairings.set(key, (pairing = { first: pattern[i], second: pattern[l], count: 0, seen: [] }));
        pairing.count++;
        if (status[i] > 0 && status[l] > 0) pairing.seen.push(i, l);
      }
    });
  }
  return [...pairings.values()];
}

/** The chance that both of a pair have cause 1. */
const bothFirst = ({ predictors }: Mixture, { first, second }: Pairing, correlation: number): number =>
  quickBivariateNormalCdf(predictors[first], predictors[second], correlation);

/** The variance of the clusters' effect on the probit, or 0 if pairs share a cause no more often than by chance. */
export function causeVariance(model: Mixture, { status }: MixtureData, pairs: Pairs, weights: Float64Array): number {
  const { censoringWeights } = model;
  const totals = zeros(pairs.length);
  let observed = 0;
  for (let own = 0; own < pairs.length; own++) {
    const { seen } = pairs[own];
    for (let at = 0; at < seen.length; at += 2) {
      const weight = weights[seen[at]] * censoringWeights[seen[at]] * censoringWeights[seen[at + 1]];
      totals[own] += weight;
      observed += weight * Number(status[seen[at]] * status[seen[at + 1]] === 1);
    }
  }
  const excess = (correlation: number): number =>
    pairs.reduce(
      (sum, pairing, own) => sum + (totals[own] && totals[own] * bothFirst(model, pairing, correlation)),
      -observed,
    );
  if (excess(0) >= 0) return 0;
  // High correlations are rare, and cost the most to evaluate.
  const upper = excess(0.75) > 0 ? 0.75 : 0.99;
  if (upper > 0.75 && excess(upper) <= 0)
    throw new FitError("Patients in a cluster nearly always share their cause, so its variance is infinite.");
  const correlation = findRoot(excess, 0, upper, 1e-8);
  return correlation / (1 - correlation);
}

/** Of the clusters' effects on the two hazards. A covariance whose equation has no root is left out. */
export function hazardCovariances(
  model: Mixture,
  { status, grid, cell }: MixtureData,
  pairs: Pairs,
  variance: number,
): Record<string, number | undefined> {
  const { censoringWeights, chances } = model;
  const both = pairs.map((pairing) => bothFirst(model, pairing, variance / (1 + variance)));
  /** `orders` has the causes of a pair's first and second, each way round. */
  function covariance(...orders: (readonly [number, number])[]): number | undefined {
    const products = zeros(grid.length);
    let rest = 0;
    for (const [a, b] of orders) {
      pairs.forEach(({ first, second, count, seen }, own) => {
        for (let at = 0; at < seen.length; at += 2) {
          const [i, l] = [seen[at], seen[at + 1]];
          if (status[i] !== a + 1 || status[l] !== b + 1) continue;
          rest += censoringWeights[i] * censoringWeights[l] * (grid.length - Math.max(cell[i], cell[l]));
        }
        const [p, q] = [chances[0][first], chances[0][second]];
        const joint = count * [both[own], p - both[own], q - both[own], 1 - p - q + both[own]][2 * a + b];
        for (let g = 0; g < grid.length; g++) {
          const [one, other] = [model.survival(a, first, g), model.survival(b, second, g)];
          rest -= joint * (1 - one - other);
          products[g] += joint * one * other;
        }
      });
    }
    const excess = (theta: number): number =>
      products.reduce((total, product, g) => total + product * Math.exp(theta * grid[g] ** 2), -rest);
    const limit = 30 / grid[grid.length - 1] ** 2;
    return excess(-limit) < 0 && excess(limit) > 0 ? findRoot(excess, -limit, limit) : undefined;
  }
  return { 11: covariance([0, 0]), 22: covariance([1, 1]), 12: covariance([0, 1], [1, 0]) };
}
