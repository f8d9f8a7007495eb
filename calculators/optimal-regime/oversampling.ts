// Rose (2019), section 2.2.2.1: the projection test's chances at any size, from resamples of that size of a pilot.
import { ConfidenceSet } from "../../src/estimators/regime/value/confidence-set.ts";
import { SetSearch } from "../../src/estimators/regime/value/set-search.ts";
import { coefficientCount, type TwoStages } from "../../src/estimators/regime/value/two-stages.ts";
import { levelOf, type SearchOptions } from "../../src/estimators/regime/value/value-test-keys.ts";
import { normalQuantile } from "../../src/numerics/distributions.ts";
import { roundUp } from "../../src/numerics/rounding.ts";
import { Stream } from "../../src/random/stream.ts";
import { FitError } from "../../src/study/errors.ts";
import { ensured } from "../../src/study/validate.ts";
import { goalOf, type Criterion } from "../shared/regime-criteria.ts";
import { gainOf, signedStandardOf, type OptimalRegime } from "./inputs.ts";

export const searchOf = ({ setAlpha, searchPoints, searchStarts }: OptimalRegime): SearchOptions => ({
  setAlpha: ensured(setAlpha),
  searchPoints: ensured(searchPoints),
  searchStarts: ensured(searchStarts),
});

/** The number enrolled that leaves this many to analyse, and the reverse. */
export const enrolledFor = (analysed: number, { attrition }: OptimalRegime): number =>
  roundUp(analysed / (1 - attrition));
export const analysedOf = ({ n, attrition }: OptimalRegime): number => -roundUp(-n * (1 - attrition));

/** Sizes here are numbers analysed. */
export class Oversampler {
  /** The pilot's estimate of the value, with more as better, and the SD of its scores. */
  readonly pilotValue: number;
  readonly pilotSd: number;
  readonly least: number;
  /** For each criterion, the chance at every size at which all the resamples were drawn. */
  readonly chances = { power: new Map<number, number>(), "near-optimal": new Map<number, number>() };
  /** Called after each resample. */
  onResample: ((criterion: Criterion) => void) | undefined;
  private readonly search: SetSearch;
  private readonly setAlpha: number;

  constructor(
    pilot: TwoStages,
    private readonly study: OptimalRegime,
  ) {
    const options = searchOf(study);
    const set = new ConfidenceSet(pilot, options.setAlpha).build(pilot.outcome.length);
    this.setAlpha = options.setAlpha;
    this.pilotValue = set.value;
    this.pilotSd = set.sd;
    this.least = 2 * coefficientCount(pilot.second) + 2;
    this.search = new SetSearch(set, options);
  }

  /** What a resample's margin tends to as the size grows. No size is enough unless it is above 0. */
  headroom(criterion: Criterion): number {
    const { study } = this;
    return criterion === "power"
      ? Math.min(gainOf(study), this.pilotValue - signedStandardOf(study))
      : ensured(study.valueTolerance);
  }

  chance(size: number, criterion: Criterion): number {
    const known = this.chances[criterion].get(size);
    if (known !== undefined) return known;
    const resamples = ensured(this.study.resamples);
    let successes = 0;
    for (let resample = 0; resample < resamples; resample++)
      successes += Number(this.margin(resample, size, criterion) >= 0);
    const chance = Math.max(0, successes / resamples - this.spent(criterion));
    this.chances[criterion].set(size, chance);
    return chance;
  }

  /** The smallest size that meets a criterion, or Infinity. With `drawsCurve`, sizes far apart get every resample. */
  size(criterion: Criterion, drawsCurve: boolean): number {
    const most = analysedOf({ ...this.study, n: ensured(this.study.maxN) });
    if (this.headroom(criterion) <= 0 || most < this.least) return Infinity;
    const { target } = goalOf(criterion, this.study);
    let [short, enough] = [0, Infinity];
    let size = Math.min(most, Math.max(this.search.set.scores.length, 100, this.least));
    for (;;) {
      const isWhole = drawsCurve && enough - short > 0.2 * size;
      if (isWhole ? this.chance(size, criterion) >= target - 1e-12 : this.isEnough(size, criterion)) enough = size;
      else short = size;
      if (short === most || enough === this.least || enough - short === 1) return enough;
      if (enough === Infinity) size = Math.min(most, 2 * short);
      else size = Math.max(this.least, Math.floor((short + enough) / 2));
    }
  }

  /** A cheap size from few resamples. It uses that the margin falls short of the headroom by about a constant over √n. */
  roughSize(criterion: Criterion, start: number): number {
    const headroom = this.headroom(criterion);
    const most = ensured(this.study.maxN);
    if (headroom <= 0) return Infinity;
    const margins = new Float64Array(ensured(this.study.resamples));
    const rank = Math.max(0, Math.round((1 - this.shareNeeded(criterion)) * (margins.length + 1)) - 1);
    let size = start;
    for (let round = 0; round < 2; round++) {
      const tried = Math.min(most, size);
      const margin = margins.map((_, resample) => this.margin(resample, tried, criterion)).sort()[rank];
      const ratio = margin === -Infinity ? 2 : Math.max(0.1, 1 - margin / headroom);
      size = Math.max(this.least, Math.ceil(tried * ratio ** 2));
    }
    return size > most ? Infinity : size;
  }

  private spent(criterion: Criterion): number {
    return criterion === "power" ? 0 : this.setAlpha;
  }

  private shareNeeded(criterion: Criterion): number {
    return goalOf(criterion, this.study).target + this.spent(criterion);
  }

  /** Stops as soon as the verdict is settled. */
  private isEnough(size: number, criterion: Criterion): boolean {
    const resamples = ensured(this.study.resamples);
    const needed = roundUp(this.shareNeeded(criterion) * resamples);
    let successes = 0;
    for (let resample = 0; successes < needed && successes + resamples - resample >= needed; resample++) {
      successes += Number(this.margin(resample, size, criterion) >= 0);
    }
    return successes >= needed;
  }

  /** At least 0 if a resample succeeds. Each has its own stream, so a larger size extends a smaller one's draws. */
  private margin(resample: number, size: number, criterion: Criterion): number {
    const { search, study } = this;
    const { weights } = search.set;
    this.onResample?.(criterion);
    const stream = new Stream(study.seed, resample, "b");
    search.drawPoints(stream);
    weights.fill(0);
    for (let draw = 0; draw < size; draw++) weights[stream.index(weights.length)] += 1 / size;
    try {
      search.set.build(size);
    } catch (error) {
      if (error instanceof FitError) return -Infinity;
      throw error;
    }
    search.survey();
    if (criterion === "power") {
      const penalty = -normalQuantile(levelOf(study) - this.setAlpha) / Math.sqrt(size);
      return search.least({ sign: 1, floor: signedStandardOf(study), margin: gainOf(study), penalty });
    }
    const leastError = (sign: 1 | -1): number => search.least({ sign, floor: -Infinity, margin: 0, penalty: 0 });
    return this.headroom(criterion) + leastError(1) + leastError(-1);
  }
}
