// Ordered categories, best first, as cuts of a normal score that cluster mates partly share.
import type { Chances, Spread } from "../../src/estimators/win-statistics/measures.ts";
import { normalCdf, normalDensity, normalQuantile } from "../../src/numerics/distributions.ts";
import { findRoot } from "../../src/numerics/roots.ts";
import { remembering } from "../core/memory.ts";
import { noSpread, type ArmSpreads, type Outcome } from "./outcome.ts";

export type Shares = readonly number[];

export interface Categories {
  readonly treated: Shares;
  readonly control: Shares;
}

export const totalOf = (shares: Shares): number => shares.reduce((total, share) => total + share, 0);

export function normalised(shares: Shares): Shares {
  const total = totalOf(shares);
  return shares.map((share) => share / total);
}

/** For each category, the shares in better ones and in worse ones. */
function tailsOf(shares: Shares): { better: number[]; worse: number[] } {
  const [better, worse] = [shares.map(() => 0), shares.map(() => 0)];
  for (let at = 1; at < shares.length; at++) better[at] = better[at - 1] + shares[at - 1];
  for (let at = shares.length - 2; at >= 0; at--) worse[at] = worse[at + 1] + shares[at + 1];
  return { better, worse };
}

/** A standard normal score above the k-th cut is in a category worse than the k-th. */
export function cutsOf(shares: Shares): number[] {
  const { better, worse } = tailsOf(shares);
  // From the smaller tail, so that empty categories at either end stay empty.
  return better.slice(1).map((below, at) => (below <= worse[at] ? normalQuantile(below) : -normalQuantile(worse[at])));
}

const differences = (cumulative: readonly number[]): number[] =>
  [...cumulative, 1].map((share, at) => Math.max(0, share - (at > 0 ? cumulative[at - 1] : 0)));

/** Beyond 9 standard deviations the tail is below rounding error, and slow to work out. */
const shareBelow = (z: number): number => (Math.abs(z) > 9 ? Number(z > 0) : normalCdf(z));

export const sharesAt = (cuts: readonly number[], mean: number, sd = 1): number[] =>
  differences(cuts.map((cut) => shareBelow((cut - mean) / sd)));

export function withOddsRatio(shares: Shares, oddsRatio: number): Shares {
  const { better, worse } = tailsOf(shares);
  return differences(better.slice(1).map((below, at) => (oddsRatio * below) / (oddsRatio * below + worse[at])));
}

export const meanOver = (shares: Shares, values: readonly number[]): number =>
  shares.reduce((total, share, at) => total + share * values[at], 0);

export function covarianceOver(shares: Shares, first: readonly number[], second: readonly number[]): number {
  const [a, b] = [meanOver(shares, first), meanOver(shares, second)];
  return shares.reduce((total, share, at) => total + share * (first[at] - a) * (second[at] - b), 0);
}

/** For each category, the chance of beating someone drawn from `shares`, plus half that of a tie. */
export const midranksAgainst = (shares: Shares): number[] =>
  tailsOf(shares).worse.map((worse, at) => worse + shares[at] / 2);

export function chancesOf({ treated, control }: Categories): Chances {
  const { better, worse } = tailsOf(control);
  return { win: meanOver(treated, worse), loss: meanOver(treated, better) };
}

/**
 * A rule for means over clusters, with a categorical outcome's shares in each. The trapezoid rule is exact to about
 * nine digits here, and unlike a fixed Gauss rule it stays so as a high ICC turns the shares into steps.
 */
export function clusterRule(latentIcc: number): { weights: number[]; sharesOf(shares: Shares): Shares[] } {
  const within = Math.sqrt(1 - latentIcc);
  const step = Math.max(0.004, within / 2);
  const reach = Math.ceil(7.5 / step);
  const nodes = Array.from({ length: 2 * reach + 1 }, (_, at) => (at - reach) * step);
  return {
    weights: nodes.map((node) => step * normalDensity(node)),
    sharesOf(shares) {
      const cuts = cutsOf(shares);
      return nodes.map((node) => sharesAt(cuts, Math.sqrt(latentIcc) * node, within));
    },
  };
}

function spreadOver(weights: Shares, wins: readonly number[], losses: readonly number[]): Spread {
  return {
    wins: covarianceOver(weights, wins, wins),
    losses: covarianceOver(weights, losses, losses),
    both: covarianceOver(weights, wins, losses),
  };
}

/** `spreadIn` is given an arm's shares, and its categories' chances of a treated win and of a treated loss. */
function spreadsBy({ treated, control }: Categories, spreadIn: typeof spreadOver): ArmSpreads {
  const [ofTreated, ofControl] = [tailsOf(treated), tailsOf(control)];
  return {
    treated: spreadIn(treated, ofControl.worse, ofControl.better),
    control: spreadIn(control, ofTreated.better, ofTreated.worse),
  };
}

export function outcomeOfCategories(categories: Categories): Outcome {
  const { treated, control } = categories;
  return {
    ...chancesOf(categories),
    spreads: spreadsBy(categories, spreadOver),
    pooledVariance: (share) =>
      (1 - totalOf(treated.map((own, at) => (share * own + (1 - share) * control[at]) ** 3))) / 12,
  };
}

/** The part of each arm's spread that lies between clusters. */
export const spreadsBetween = remembering(
  ({ latentIcc, ...categories }: Categories & { latentIcc: number }): ArmSpreads => {
    if (latentIcc === 0) return { treated: noSpread(), control: noSpread() };
    const rule = clusterRule(latentIcc);
    return spreadsBy(categories, (shares, wins, losses) => {
      const clusters = rule.sharesOf(shares);
      const meansOf = (values: readonly number[]): number[] => clusters.map((own) => meanOver(own, values));
      return spreadOver(rule.weights, meansOf(wins), meansOf(losses));
    });
  },
);

export function rankIccOf(shares: Shares, latentIcc: number): number {
  if (latentIcc === 0 || latentIcc === 1) return latentIcc;
  const rule = clusterRule(latentIcc);
  const ranks = midranksAgainst(shares);
  const means = rule.sharesOf(shares).map((own) => meanOver(own, ranks));
  return covarianceOver(rule.weights, means, means) / covarianceOver(shares, ranks, ranks);
}

export const latentIccOf = remembering(({ shares, icc }: { shares: Shares; icc: number }): number =>
  Math.min(
    1 - 1e-12,
    findRoot((latentIcc) => rankIccOf(shares, latentIcc) - icc, 0, 1, 1e-11),
  ),
);
