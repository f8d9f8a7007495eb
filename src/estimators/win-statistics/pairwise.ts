// Generalised pairwise comparisons: the shares of pairs won and lost, and their variances.
import { FitError } from "../../study/errors.ts";
import { ClusterScores } from "./cluster-scores.ts";
import { slopesOf, testedValue, tieOf, tieVariance, varianceAlong, type MeasureTerm, type Spread } from "./measures.ts";
import { oneArmOnly, standardErrorOf, type Term } from "./method.ts";
import { Partition } from "./pairs/partition.ts";
import { floats, mostLevels, type Sample } from "./pairs/sample.ts";
import { Scorer } from "./pairs/scorer.ts";

export type PairwiseVariance = "u-statistic" | "null" | "yu-ganju" | "cluster-score";

const strataWeightings = {
  cmh: (treated: number, control: number) => (treated * control) / (treated + control),
  pairs: (treated: number, control: number) => treated * control,
  size: (treated: number, control: number) => treated + control,
  equal: () => 1,
};

export type StrataWeights = keyof typeof strataWeightings;

/**
 * Adds `scale` times the U-statistic covariance of a group's shares of wins and losses. The scorer must just have scored
 * that group's arms against each other.
 */
export function addSpread(
  into: Spread,
  scale: number,
  sample: Sample,
  scorer: Scorer,
  groups: Partition,
  group: number,
): void {
  const won = scorer.totalWins(sample);
  const lost = scorer.totalLosses(sample);
  const factor = scale / (groups.sizeOf(group, 0) * groups.sizeOf(group, 1)) ** 2;
  for (let arm = 0; arm < 2; arm++) {
    const rows = groups.rowsOf(group, arm);
    const size = groups.sizeOf(group, arm);
    // A control's losses are the treated arm's wins.
    const wins = arm === 1 ? scorer.wins : scorer.losses;
    const losses = arm === 1 ? scorer.losses : scorer.wins;
    for (let at = 0; at < rows.length; at++) {
      const weight = factor * sample.weights[rows[at]];
      const win = wins[rows[at]] - won / size;
      const loss = losses[rows[at]] - lost / size;
      into.wins += weight * win * win;
      into.losses += weight * loss * loss;
      into.both += weight * win * loss;
    }
  }
}

/** Reuses its buffers between fits. */
export class Pairwise {
  win = 0;
  loss = 0;
  /** These two mean something only if `isByLevel`. */
  readonly levelWins = new Float64Array(mostLevels);
  readonly levelLosses = new Float64Array(mostLevels);
  droppedStrata = 0;
  readonly groups = new Partition();
  readonly clusters = new ClusterScores();
  private readonly scorer: Scorer;
  private readonly spread: Spread = { wins: 0, losses: 0, both: 0 };
  private netVariance = 0;
  private netScores: Float64Array = new Float64Array(0);

  constructor(
    private readonly variance: PairwiseVariance,
    private readonly strataWeights: StrataWeights = "cmh",
    isByLevel = false,
  ) {
    this.scorer = new Scorer(isByLevel);
  }

  fit(sample: Sample): void {
    const { groups, scorer, spread } = this;
    const weightOf = (group: number): number =>
      strataWeightings[this.strataWeights](groups.sizeOf(group, 1), groups.sizeOf(group, 0));
    groups.split(sample, sample.strata);
    scorer.prepare(sample);
    let totalWeight = 0;
    for (let group = 0; group < groups.count; group++) if (groups.hasBothArms(group)) totalWeight += weightOf(group);
    if (totalWeight === 0) throw new FitError(sample.strata ? "No stratum holds both arms." : oneArmOnly);

    this.win = this.loss = this.netVariance = this.droppedStrata = spread.wins = spread.losses = spread.both = 0;
    this.levelWins.fill(0);
    this.levelLosses.fill(0);
    for (let group = 0; group < groups.count; group++) {
      if (!groups.hasBothArms(group)) {
        this.droppedStrata++;
        continue;
      }
      scorer.scoreArms(sample, groups.rowsOf(group, 1), groups.rowsOf(group, 0));
      const weight = weightOf(group);
      const pairs = groups.sizeOf(group, 1) * groups.sizeOf(group, 0);
      this.win += weight * (scorer.totalWins(sample) / pairs);
      this.loss += weight * (scorer.totalLosses(sample) / pairs);
      for (let depth = 0; depth < sample.levels.length; depth++) {
        this.levelWins[depth] += (weight / totalWeight) * (scorer.levelWins[depth] / pairs);
        this.levelLosses[depth] += (weight / totalWeight) * (scorer.levelLosses[depth] / pairs);
      }
      if (this.variance === "u-statistic")
        addSpread(spread, (weight / totalWeight) ** 2, sample, scorer, groups, group);
      if (this.variance === "null") this.netVariance += (weight / totalWeight) ** 2 * this.nullVariance(sample, group);
    }
    // Dividing last keeps a clean sweep at exactly 1.
    this.win /= totalWeight;
    this.loss /= totalWeight;
    if (this.variance === "cluster-score") this.netVariance = this.clusterVariance(sample);
  }

  /** After a fit without strata: each participant's net share of wins for the treated arm, against the other arm. */
  netShares({ arms, size }: Sample): Float64Array {
    const { wins, losses } = this.scorer;
    const opponents = [this.groups.sizeOf(0, 1), this.groups.sizeOf(0, 0)];
    return Float64Array.from(
      { length: size },
      (_, row) => ((2 * arms[row] - 1) * (wins[row] - losses[row])) / opponents[arms[row]],
    );
  }

  /** Undefined for a ratio that does not exist. */
  term(term: MeasureTerm): Term | undefined {
    const estimate = testedValue(term, this);
    if (!Number.isFinite(estimate)) return undefined;
    const df = this.variance === "cluster-score" ? this.clusters.count - 2 : Infinity;
    return { estimate, se: standardErrorOf(this.varianceOf(term)), df };
  }

  private varianceOf(term: MeasureTerm): number {
    if (this.variance === "u-statistic") return varianceAlong(slopesOf(term, this), this.spread);
    if (this.variance === "yu-ganju") {
      return tieVariance(term, tieOf(this)) * (1 / this.groups.sizeOf(0, 1) + 1 / this.groups.sizeOf(0, 0));
    }
    // The other two give the net benefit's variance, and carry it over with the share of ties held fixed.
    const decided = this.win + this.loss;
    const net = this.variance === "null" ? 0 : this.win - this.loss;
    if (term === "winRatio") return this.netVariance * ((2 * decided) / (decided ** 2 - net ** 2)) ** 2;
    return this.netVariance * slopesOf(term, { win: net, loss: 0 }).win ** 2;
  }

  private nullVariance(sample: Sample, group: number): number {
    const { groups, scorer } = this;
    const decided = scorer.totalWins(sample) + scorer.totalLosses(sample);
    let variance = 0;
    for (let arm = 0; arm < 2; arm++) {
      const others = groups.sizeOf(group, 1 - arm);
      if (others < 2)
        throw new FitError(
          `The variance under the null needs 2 participants in each arm${sample.strata ? " of each stratum" : ""}.`,
        );
      let squares = 0;
      for (const row of groups.rowsOf(group, arm))
        squares += sample.weights[row] * (scorer.wins[row] - scorer.losses[row]) ** 2;
      variance += (squares - decided) / (groups.sizeOf(group, arm) ** 2 * others * (others - 1));
    }
    return variance;
  }

  private clusterVariance(sample: Sample): number {
    const { groups, scorer, clusters } = this;
    const net = (this.netScores = floats(this.netScores, sample.size));
    for (let row = 0; row < sample.size; row++) net[row] = scorer.wins[row] - scorer.losses[row];
    for (let arm = 0; arm < 2; arm++) scorer.score(sample, groups.rowsOf(0, arm), groups.rowsOf(0, arm));
    for (let row = 0; row < sample.size; row++) net[row] += scorer.wins[row] - scorer.losses[row];
    clusters.gather(sample, net);
    const { count, treatedCount } = clusters;
    const scale = (treatedCount * (count - treatedCount)) / (count * groups.sizeOf(0, 1) * groups.sizeOf(0, 0));
    return scale ** 2 * (clusters.meanVariance(1) + clusters.meanVariance(0));
  }
}
