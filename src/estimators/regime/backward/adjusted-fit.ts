// Rose, Moodie and Shortreed's bias correction is the same regression applied to the confounder's imputed effect, so
// each draw is plain dWOLS on the outcome less that effect.
import { combine, type Columns } from "../../../numerics/columns/arithmetic.ts";
import { expit } from "../../../models/glm/links.ts";
import { sortedQuantile } from "../../../numerics/quantile.ts";
import { sum } from "../../../numerics/sums.ts";
import type { Stream } from "../../../random/stream.ts";
import type { Estimate } from "../../../study/results.ts";
import { resampleSize } from "./bootstrap.ts";
import { BackwardFit } from "./fit.ts";
import { valueOfPrior, type Confounder } from "./confounder.ts";
import { bootstrapLimits, repeatFit } from "../resampling.ts";
import { directionOf, placeOf, type RegimeOptions } from "../stage-keys.ts";
import { settledOrder, type StagedData } from "../staged-data.ts";

export interface SensitivityOptions extends RegimeOptions {
  readonly confounder: Confounder;
  readonly resamples: number;
  readonly mTuning: number;
}

/** The two-sided percentile p-value of a value among sorted draws, bounded below by what so many draws can resolve. */
function levelOutside(sorted: Float64Array, value: number): number {
  const above = sorted.findIndex((draw) => draw > value);
  if (above <= 0) return 1 / sorted.length;
  const share = (above - (sorted[above] - value) / (sorted[above] - sorted[above - 1])) / (sorted.length - 1);
  return Math.max(1 / sorted.length, 2 * Math.min(share, 1 - share));
}

export class AdjustedFit {
  /** By stage, ψ for a treatment of ±1. */
  readonly contrasts: readonly Float64Array[];
  private readonly fit: BackwardFit;
  private readonly counts: Float64Array;
  private readonly draws: Float64Array[][] | undefined;
  private readonly smaller = new Map<number, Float64Array[]>();
  private readonly priors = new Map<number, number>();

  constructor(
    private readonly data: StagedData,
    private readonly predictors: Columns,
    private readonly options: SensitivityOptions,
    private readonly stream: Stream,
    private readonly multiple = 1,
  ) {
    this.counts = new Float64Array(data.rows).fill(1);
    const method = { equations: "dwols", pseudoOutcome: "regret", direction: directionOf(options) } as const;
    this.fit = new BackwardFit({ ...data, outcome: data.outcome.slice() }, method, { counts: this.counts });
    this.adjust();
    const { stages } = this.fit.fit();
    this.contrasts = stages.map(({ coefficients, data }) => coefficients.slice(data.main.length));
    if (options.resamples === 0) return;
    for (const stage of stages) stage.propensity.anchor();
    this.draws = this.resample(data.rows, 0);
    this.contrasts = this.draws.map((stage) => Float64Array.from(stage, (draws) => sum(draws) / draws.length));
  }

  estimate(term: string): Estimate {
    const [index, j] = placeOf(this.options.stages, term);
    const { coding } = this.data.stages[index];
    const estimate = this.contrasts[index][j];
    if (!this.draws) return { estimate: coding * estimate, scale: "difference" };
    const { alpha } = this.options;
    const isLast = index === this.draws.length - 1;
    const draws = (isLast ? this.draws[index] : this.smallerDraws(index))[j].slice();
    const { lower, upper } = bootstrapLimits(estimate, draws, alpha, isLast ? "percentile" : "centred");
    return {
      estimate: coding * estimate,
      se: coding * bootstrapLimits(estimate, this.draws[index][j].slice(), alpha).se,
      lower: coding * lower,
      upper: coding * upper,
      p: levelOutside(draws, isLast ? 0 : 2 * estimate),
      scale: "difference",
    };
  }

  /** The resample size m of the m-out-of-n bootstrap, for a stage before the last. */
  sizeAt(index: number): number {
    const later = this.data.stages.slice(index + 1).map((stage) => this.priorAt(stage.index));
    return resampleSize(this.data.rows, Math.max(...later), this.options.mTuning);
  }

  /** Takes the confounder's effect from the outcome, with the priors drawn or else at their means. */
  private adjust(stream?: Stream): void {
    const { coefficients, effect, link } = this.options.confounder;
    const drawn = coefficients.map((prior) => valueOfPrior(prior, stream));
    const size = this.multiple * valueOfPrior(effect, stream);
    const adjusted = combine(this.predictors, drawn, 0, this.fit.data.outcome);
    if (link === "logit") for (let row = 0; row < adjusted.length; row++) adjusted[row] = expit(adjusted[row]);
    const { outcome } = this.data;
    for (let row = 0; row < adjusted.length; row++) adjusted[row] = outcome[row] - size * adjusted[row];
  }

  private resample(size: number, first: number): Float64Array[][] {
    const { counts, stream, fit } = this;
    const order = settledOrder(this.data, directionOf(this.options));
    const { resamples } = this.options;
    const draws = this.data.stages.map(({ contrast }) => contrast.map(() => new Float64Array(resamples)));
    repeatFit(resamples, (draw) => {
      counts.fill(0);
      for (let person = 0; person < size; person++) counts[order[stream.index(order.length)]]++;
      this.adjust(stream);
      for (const { data, coefficients } of fit.fit(first).stages)
        draws[data.index].forEach((values, j) => (values[draw] = coefficients[data.main.length + j]));
    });
    return draws;
  }

  private smallerDraws(index: number): Float64Array[] {
    const draws = this.smaller.get(index) ?? this.resample(this.sizeAt(index), index)[index];
    this.smaller.set(index, draws);
    return draws;
  }

  /** The share of a stage's rows whose contrast has a 95% interval that holds 0. */
  private priorAt(index: number): number {
    const known = this.priors.get(index);
    if (known !== undefined) return known;
    const { contrast, eligible } = this.data.stages[index];
    const draws = this.draws?.[index] ?? [];
    const values = new Float64Array(this.options.resamples);
    const isUncertain = eligible.map((isEligible, row) => {
      if (!isEligible) return 0;
      combine(
        draws,
        contrast.map((column) => column[row]),
        0,
        values,
      );
      let negative = 0;
      for (const value of values) negative += Number(value < 0);
      // Only where the count falls next to a percentile do the values' sizes matter.
      const margin = Math.min(negative, values.length - negative) - 0.025 * values.length;
      if (Math.abs(margin) > 2) return Number(margin > 0);
      return Number(sortedQuantile(values.sort(), 0.025) <= 0 && sortedQuantile(values, 0.975) >= 0);
    });
    const share = sum(isUncertain) / sum(eligible);
    this.priors.set(index, share);
    return share;
  }
}
