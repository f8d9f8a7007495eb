// The power of Shao et al.'s estimators where clusters hold both arms. The closed form is ours.
import { maximumCriticalValue } from "../../src/estimators/win-statistics/maximum.ts";
import { bestBlend } from "../../src/estimators/win-statistics/measures.ts";
import { bivariateNormalCdf } from "../../src/numerics/bivariate-normal.ts";
import { ensured } from "../../src/study/validate.ts";
import { treatedShare } from "../shared/arms.ts";
import { powerOf, type Comparison } from "../core/power.ts";
import { clusterRule, covarianceOver, meanOver, midranksAgainst, type Categories, type Shares } from "./categories.ts";
import type { WinStudy } from "./inputs.ts";
import { clusterCounts, fewestSplit, treatedIn } from "./layout.ts";
import { remembering } from "../core/memory.ts";
import { categoriesOf, latentIccIn } from "./model.ts";

/** An arm's score is a member's chance of a treated win, plus half that of a tie, against the other arm. */
interface ArmMoments {
  /** By cluster: the mean score against the whole other arm. */
  readonly means: number[];
  /** Within a cluster: the variance of that score, of the score against cluster mates, and their covariance. */
  readonly outside: number;
  readonly inside: number;
  readonly both: number;
}

interface DoorMoments {
  readonly weights: Shares;
  readonly treated: ArmMoments;
  readonly control: ArmMoments;
  /** By cluster: its own win probability. */
  readonly own: number[];
  /** The variance of one pair's score within a cluster. */
  readonly pair: number;
}

const doorMoments = remembering(({ latentIcc, ...marginal }: Categories & { latentIcc: number }): DoorMoments => {
  const { weights, ...rule } = clusterRule(latentIcc);
  const [treated, control] = [rule.sharesOf(marginal.treated), rule.sharesOf(marginal.control)];
  const armMoments = (
    clusters: Shares[],
    others: Shares[],
    everyone: Shares,
    scoresAgainst: (shares: Shares) => number[],
  ): ArmMoments => {
    const outside = clusters.map(() => scoresAgainst(everyone));
    const inside = others.map(scoresAgainst);
    const within = (first: number[][], second: number[][]): number =>
      meanOver(
        weights,
        clusters.map((shares, at) => covarianceOver(shares, first[at], second[at])),
      );
    return {
      means: clusters.map((shares, at) => meanOver(shares, outside[at])),
      outside: within(outside, outside),
      inside: within(inside, inside),
      both: within(outside, inside),
    };
  };
  const own = treated.map((shares, at) => meanOver(shares, midranksAgainst(control[at])));
  return {
    weights,
    treated: armMoments(treated, control, marginal.control, midranksAgainst),
    control: armMoments(control, treated, marginal.treated, (shares) =>
      midranksAgainst(shares).map((rank) => 1 - rank),
    ),
    own,
    pair: meanOver(
      weights,
      own.map((chance, at) => chance * (1 - chance) - meanOver(treated[at], control[at]) / 4),
    ),
  };
});

const momentsOf = (study: WinStudy): DoorMoments =>
  doorMoments({ ...categoriesOf(study), latentIcc: latentIccIn(study) });

/** D_w: the win probability of a pair from one cluster. */
export function withinProbabilityOf(study: WinStudy): number {
  const { weights, own } = momentsOf(study);
  return meanOver(weights, own);
}

export interface DoorPlan {
  readonly betweenProbability: number;
  readonly withinProbability: number;
  readonly betweenSe: number;
  readonly withinSe: number;
  readonly withinWeight: number;
  readonly combinedSe: number;
  readonly correlation: number;
  readonly clustersWithBothArms: number;
}

export function doorPlan(study: WinStudy): DoorPlan {
  const { weights, treated, control, own, pair } = momentsOf(study);
  const counts = clusterCounts(study, ensured(study.clusters));
  const [size, kept] = [ensured(study.clusterSize), 1 - study.attrition];
  const m1 = kept * treatedIn(size, treatedShare(study.allocation));
  const m0 = kept * size - m1;
  const kinds = [
    [counts.split, m1, m0],
    [counts.treated, m1 + m0, 0],
    [counts.control, 0, m1 + m0],
  ];
  const [n1, n0] = [1, 2].map((arm) => kinds.reduce((total, kind) => total + kind[0] * kind[arm], 0));
  const pairs = n1 * n0 - counts.split * m1 * m0;

  // A member's weight in the between-cluster estimate is the share of its pairs that the member is in.
  const weightsIn = (own1: number, own0: number): number[] => [(n0 - own0) / pairs, (n1 - own1) / pairs];
  const clusterMeans = (own1: number, own0: number): number[] => {
    const [g, h] = weightsIn(own1, own0);
    return treated.means.map((mean, at) => own1 * g * mean + own0 * h * control.means[at]);
  };
  let between = 0;
  for (const [count, own1, own0] of kinds) {
    const [[g, h], means] = [weightsIn(own1, own0), clusterMeans(own1, own0)];
    between +=
      count * (own1 * g * g * treated.outside + own0 * h * h * control.outside + covarianceOver(weights, means, means));
  }
  const inOneCluster = (pair + (m0 - 1) * treated.inside + (m1 - 1) * control.inside) / (m1 * m0);
  const within = (inOneCluster + covarianceOver(weights, own, own)) / counts.split;
  const [g, h] = weightsIn(m1, m0);
  const covariance = g * treated.both + h * control.both + covarianceOver(weights, clusterMeans(m1, m0), own);
  const blend = bestBlend(between, within, covariance);
  const seOf = (variance: number): number => Math.sqrt(Math.max(1e-24, variance));
  return {
    betweenProbability: meanOver(weights, treated.means),
    withinProbability: meanOver(weights, own),
    betweenSe: seOf(between),
    withinSe: seOf(within),
    withinWeight: blend.weight,
    combinedSe: seOf(blend.variance),
    correlation: Math.max(-1, Math.min(1, covariance / seOf(between) / seOf(within))),
    clustersWithBothArms: counts.split,
  };
}

export function doorDf(study: WinStudy): number {
  if (study.test === "z" || study.comparison === "max") return Infinity;
  const clusters = ensured(study.clusters);
  return study.df ?? (study.comparison === "between" ? clusters - 2 : clusterCounts(study, clusters).split - 1);
}

/** The standard error of the study's comparison. The larger of two statistics has none. */
export const doorSe = ({ comparison }: WinStudy, plan: DoorPlan): number | undefined =>
  ({ between: plan.betweenSe, within: plan.withinSe, combined: plan.combinedSe, max: undefined })[ensured(comparison)];

function powerOfMaximum({ alpha, sides }: WinStudy, plan: DoorPlan): number {
  const side = plan.betweenProbability < 0.5 ? -1 : 1;
  const first = (side * (plan.betweenProbability - 0.5)) / plan.betweenSe;
  const second = (side * (plan.withinProbability - 0.5)) / plan.withinSe;
  const limit = maximumCriticalValue(alpha, plan.correlation, Infinity, sides);
  const below = (x: number, y: number): number => bivariateNormalCdf(x - first, y - second, plan.correlation);
  const outside = sides === 2 ? below(-limit, limit) + below(limit, -limit) - below(-limit, -limit) : 0;
  return Math.min(1, 1 - below(limit, limit) + outside);
}

/** The larger of two statistics has no one effect or information. */
export function doorComparison(study: WinStudy, plan = doorPlan(study)): Comparison | undefined {
  const [se, split] = [doorSe(study, plan), plan.clustersWithBothArms];
  if (se === undefined) return undefined;
  const weight = study.comparison === "combined" ? plan.withinWeight : Number(study.comparison === "within");
  const effect = weight * plan.withinProbability + (1 - weight) * plan.betweenProbability - 0.5;
  const df = doorDf(study);
  // On average, the small-sample correction overstates the within-cluster variance by this much.
  const excess = study.comparison === "within" && study.test === "t" ? (split - 1) / (split - 2) : 1;
  const information = 1 / Math.max(se, 1e-4 * Math.abs(effect)) ** 2;
  return { effect, information, testInformation: information / excess, df, farTail: false, t: "noncentral" };
}

export function doorPower(study: WinStudy): number {
  if (clusterCounts(study, ensured(study.clusters)).split < fewestSplit) return 0;
  const plan = doorPlan(study);
  const comparison = doorComparison(study, plan);
  return comparison ? powerOf(comparison, study) : powerOfMaximum(study, plan);
}
