// Backward induction over the stages, with its sandwich variance.
import { combine, filled, innerProduct, times } from "../../../numerics/columns/arithmetic.ts";
import { zeros, type Blank } from "../../../numerics/columns/zeros.ts";
import { normalQuantile } from "../../../numerics/distributions.ts";
import { sum } from "../../../numerics/sums.ts";
import { StageFit, type Equations, type FamilyName } from "./stage-fit.ts";
import type { StagedData } from "../staged-data.ts";

export interface Induction {
  readonly equations: Equations;
  /** 1 if higher outcomes are better, else −1. */
  readonly direction: 1 | -1;
  readonly pseudoOutcome: "fitted" | "regret";
  readonly family?: FamilyName;
  readonly thresholding?: "none" | "hard" | "soft";
  readonly thresholdAlpha?: number;
}

/** With `counts`, a row stands for that many people, whose outcomes have `spread` as their sum of squares. */
interface Rows {
  readonly counts?: Float64Array;
  readonly spread?: Float64Array;
  readonly blank?: Blank;
}

export class BackwardFit {
  readonly stages: readonly StageFit[];
  readonly counts: Rows["counts"];
  readonly spread: Rows["spread"];
  private readonly blank: Blank;
  /** The pseudo-outcome after the first stage's fit. */
  private readonly passed: Float64Array;
  private readonly hardLimit: number;
  private work: Float64Array[] | undefined;

  constructor(
    readonly data: StagedData,
    private readonly method: Induction,
    { counts, spread, blank = zeros }: Rows = {},
  ) {
    [this.counts, this.spread, this.blank] = [counts, spread, blank];
    const last = data.stages.length - 1;
    this.stages = data.stages.map(
      (stage, index) => new StageFit(stage, method.equations, index === last ? method.family : "gaussian", blank),
    );
    this.passed = blank(data.rows);
    this.hardLimit = method.thresholding === "hard" ? normalQuantile((method.thresholdAlpha ?? 0.08) / 2) ** 2 : 0;
  }

  /** Fits the data as they now stand, from the last stage back to `first`. */
  fit(first = 0): this {
    const { passed, counts } = this;
    const { direction, pseudoOutcome, thresholding = "none" } = this.method;
    passed.set(this.data.outcome);
    for (let index = this.stages.length - 1; index >= first; index--) {
      const stage = this.stages[index];
      const { reward, eligible, treatment } = stage.data;
      if (reward) for (let row = 0; row < passed.length; row++) passed[row] += reward[row];
      stage.fit(passed, counts);
      const { level, effect } = stage;
      const variances = thresholding !== "none" && index > 0 ? stage.contrastVariances(counts, this.spread) : undefined;
      for (let row = 0; row < passed.length; row++) {
        if (eligible[row] === 0) continue;
        const gain =
          direction * Math.abs(effect[row]) * (variances ? this.shrinkage(effect[row] ** 2, variances[row]) : 1);
        passed[row] = gain + (pseudoOutcome === "fitted" ? level[row] : passed[row] - treatment[row] * effect[row]);
      }
    }
    return this;
  }

  /** The mean outcome under the estimated regime, as the fitted models predict it. */
  get estimatedValue(): number {
    const { passed, counts } = this;
    const weights = counts ?? filled(this.blank(passed.length), 1);
    return innerProduct(passed, weights) / (counts ? sum(counts) : passed.length);
  }

  /**
   * The sandwich standard error of one coefficient. Its derivative in each row's outcome is carried forward through
   * the later stages, which gives the stacked sandwich in one pass over the rows for each stage.
   */
  standardError(first: number, coefficient: number): number {
    const { counts, spread, stages } = this;
    const { direction, pseudoOutcome } = this.method;
    const [carried, influence, load] = (this.work ??= [0, 1, 2].map(() => this.blank(this.data.rows)));
    const isFitted = pseudoOutcome === "fitted";
    carried.fill(0);
    for (let index = first; index < stages.length; index++) {
      const { data, effect, residuals, coefficients } = stages[index];
      const { main, contrast, treatment, eligible } = data;
      const gradient = new Float64Array(coefficients.length);
      if (index === first) gradient[coefficient] = 1;
      else {
        for (let row = 0; row < load.length; row++) {
          const best = 2 * Number(direction * effect[row] > 0) - 1;
          load[row] = carried[row] * (isFitted ? best : best - treatment[row]);
        }
        if (isFitted) for (let j = 0; j < main.length; j++) gradient[j] = innerProduct(main[j], carried, counts);
        for (let j = 0; j < contrast.length; j++) gradient[main.length + j] = innerProduct(contrast[j], load, counts);
      }
      stages[index].loads(gradient, load);
      const isLast = index === stages.length - 1;
      for (let row = 0; row < load.length && (spread || !isLast); row++) {
        carried[row] = load[row] + carried[row] * (isFitted ? 1 - eligible[row] : 1);
      }
      if (index === first) times(load, residuals, influence);
      else combine([influence, times(load, residuals, load)], [1, 1], 0, influence);
    }
    return Math.sqrt(
      innerProduct(influence, influence, counts) + (spread ? innerProduct(carried, carried, spread) : 0),
    );
  }

  /** The share of the last stage's people whose effect there is not significant at this level. */
  nonRegularity(pretestAlpha: number): number {
    const last = this.stages[this.stages.length - 1];
    const { eligible } = last.data;
    const limit = normalQuantile(pretestAlpha / 2) ** 2;
    const isNull = last
      .contrastVariances(this.counts, this.spread)
      .map((variance, row) => Number(last.effect[row] ** 2 <= variance * limit));
    return innerProduct(isNull, eligible, this.counts) / innerProduct(eligible, eligible, this.counts);
  }

  private shrinkage(square: number, variance: number): number {
    if (this.method.thresholding === "hard") return Number(square > variance * this.hardLimit);
    return square > 3 * variance ? 1 - (3 * variance) / square : 0;
  }
}
