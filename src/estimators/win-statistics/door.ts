// Shao et al.'s win (DOOR) probabilities between and within clusters.
import { FitError } from "../../study/errors.ts";
import { ensured } from "../../study/validate.ts";
import { bestBlend, varianceAlong, type Spread } from "./measures.ts";
import { oneArmOnly, standardErrorOf, type Term } from "./method.ts";
import { Partition } from "./pairs/partition.ts";
import { floats, type Sample } from "./pairs/sample.ts";
import { Scorer } from "./pairs/scorer.ts";
import { addSpread } from "./pairwise.ts";

export interface DoorSettings {
  readonly withinWeights: "pairs" | "inverse-variance";
  readonly withinVariance: "empirical" | "cluster-wise";
  readonly smallSample: boolean;
}

/** What needs at least three clusters with both arms. */
export interface JointFit {
  readonly within: Term;
  readonly difference: Term;
  readonly combined: Term;
  readonly correlation: number;
  readonly withinWeight: number;
}

export const fewestSplitClusters = 3;
const halfNet = { win: 0.5, loss: -0.5 };

/** Works in net wins (wins minus losses), which are whole numbers, until the last step. Reuses its buffers. */
export class Door {
  clusterCount = 0;
  /** The clusters with both arms. */
  splitCount = 0;
  private readonly scorer = new Scorer();
  private readonly arms = new Partition();
  private readonly clusters = new Partition();
  private readonly spread: Spread = { wins: 0, losses: 0, both: 0 };
  /** By cluster: its influence on the between-cluster estimate; its own pairs' net wins, and their estimate's variance. */
  private influences: Float64Array = new Float64Array(0);
  private ownNet: Float64Array = new Float64Array(0);
  private ownVariances: Float64Array = new Float64Array(0);

  constructor(private readonly settings: DoorSettings) {}

  fitBetween(sample: Sample): Term {
    const { scorer, arms, clusters } = this;
    const { index, count } = ensured(sample.clusters);
    arms.split(sample);
    if (!arms.hasBothArms(0)) throw new FitError(oneArmOnly);
    scorer.prepare(sample);
    scorer.scoreArms(sample, arms.rowsOf(0, 1), arms.rowsOf(0, 0));
    let net = scorer.totalWins(sample) - scorer.totalLosses(sample);
    const influences = (this.influences = floats(this.influences, count).fill(0));
    for (let row = 0; row < sample.size; row++) {
      influences[index[row]] +=
        sample.weights[row] * (2 * sample.arms[row] - 1) * (scorer.wins[row] - scorer.losses[row]);
    }
    this.scoreClusters(sample);
    if (this.clusterCount < 3) throw new FitError("There are fewer than 3 clusters, which is too few for a variance.");

    const [treated, control] = [arms.sizeOf(0, 1), arms.sizeOf(0, 0)];
    let pairs = treated * control;
    for (let cluster = 0; cluster < count; cluster++) {
      net -= this.ownNet[cluster];
      pairs -= this.ownPairs(cluster);
    }
    let variance = 0;
    for (let cluster = 0; cluster < count; cluster++) {
      // A cluster's own pairs are in its totals twice, once for each member.
      const outsidePairs =
        clusters.sizeOf(cluster, 1) * control + clusters.sizeOf(cluster, 0) * treated - 2 * this.ownPairs(cluster);
      influences[cluster] =
        (influences[cluster] - 2 * this.ownNet[cluster] - (outsidePairs * net) / pairs) / (2 * pairs);
      variance += influences[cluster] ** 2;
    }
    const n = this.clusterCount;
    const { smallSample } = this.settings;
    return {
      estimate: (1 + net / pairs) / 2,
      se: standardErrorOf(smallSample ? (variance * n * n) / ((n - 1) * (n - 2)) : variance),
      df: smallSample ? n - 1 : Infinity,
    };
  }

  /** To be called after `fitBetween`, with its result. */
  fitJoint(between: Term): JointFit | undefined {
    if (this.splitCount < fewestSplitClusters) return undefined;
    const { within, correlation } = this.fitWithin();
    const covariance = correlation * between.se * within.se;
    const { weight, variance } = bestBlend(between.se ** 2, within.se ** 2, covariance);
    const df = this.settings.smallSample ? this.splitCount - 1 : Infinity;
    const gapVariance = between.se ** 2 + within.se ** 2 - 2 * covariance;
    return {
      within,
      difference: { estimate: between.estimate - within.estimate, se: standardErrorOf(gapVariance), df },
      combined: {
        estimate: weight * within.estimate + (1 - weight) * between.estimate,
        se: standardErrorOf(variance),
        df,
      },
      correlation,
      withinWeight: weight,
    };
  }

  private ownPairs(cluster: number): number {
    return this.clusters.sizeOf(cluster, 1) * this.clusters.sizeOf(cluster, 0);
  }

  private scoreClusters(sample: Sample): void {
    const { clusters, scorer, spread } = this;
    const needsVariances = this.settings.withinWeights !== "pairs" || this.settings.withinVariance !== "empirical";
    clusters.split(sample, sample.clusters);
    this.ownNet = floats(this.ownNet, clusters.count).fill(0);
    this.ownVariances = floats(this.ownVariances, clusters.count);
    this.clusterCount = this.splitCount = 0;
    for (let cluster = 0; cluster < clusters.count; cluster++) {
      if (clusters.sizeOf(cluster, 0) + clusters.sizeOf(cluster, 1) > 0) this.clusterCount++;
      if (!clusters.hasBothArms(cluster)) continue;
      this.splitCount++;
      const treated = clusters.rowsOf(cluster, 1);
      const control = clusters.rowsOf(cluster, 0);
      scorer.score(sample, treated, control);
      this.ownNet[cluster] = scorer.totalWins(sample) - scorer.totalLosses(sample);
      if (!needsVariances) continue;
      scorer.scoreArms(sample, treated, control);
      spread.wins = spread.losses = spread.both = 0;
      addSpread(spread, 1, sample, scorer, clusters, cluster);
      this.ownVariances[cluster] = varianceAlong(halfNet, spread);
    }
  }

  private weightOf(cluster: number): number {
    const pairs = this.ownPairs(cluster);
    if (pairs === 0 || this.settings.withinWeights === "pairs") return pairs;
    if (standardErrorOf(this.ownVariances[cluster]) > 0) return 1 / this.ownVariances[cluster];
    throw new FitError('A cluster\'s own estimate has a variance of 0, so `withinWeights` must be "pairs".');
  }

  private fitWithin(): { within: Term; correlation: number } {
    const { influences, ownNet, splitCount } = this;
    const { withinWeights, withinVariance, smallSample } = this.settings;
    let [totalWeight, net] = [0, 0];
    for (let cluster = 0; cluster < this.clusters.count; cluster++) {
      const weight = this.weightOf(cluster);
      totalWeight += weight;
      if (weight > 0) net += (weight * ownNet[cluster]) / this.ownPairs(cluster);
    }
    net /= totalWeight;

    let [empirical, clusterWise, betweenSquares, products] = [0, 0, 0, 0];
    for (let cluster = 0; cluster < this.clusters.count; cluster++) {
      betweenSquares += influences[cluster] ** 2;
      const weight = this.weightOf(cluster) / totalWeight;
      if (weight === 0) continue;
      const influence = (weight * (ownNet[cluster] / this.ownPairs(cluster) - net)) / 2;
      empirical += influence ** 2;
      products += influence * influences[cluster];
      clusterWise += weight ** 2 * this.ownVariances[cluster];
    }
    // With inverse-variance weights, the cluster-wise sum is 1 over the total weight.
    const isEmpirical = withinWeights === "pairs" && withinVariance === "empirical";
    const isCorrected = isEmpirical && smallSample;
    const variance = isEmpirical ? empirical * (isCorrected ? splitCount / (splitCount - 2) : 1) : clusterWise;
    const scale = standardErrorOf(empirical) * standardErrorOf(betweenSquares);
    return {
      within: { estimate: (1 + net) / 2, se: standardErrorOf(variance), df: isCorrected ? splitCount - 1 : Infinity },
      correlation: scale > 0 ? Math.max(-1, Math.min(1, products / scale)) : 0,
    };
  }
}
