// Dharmarajan's mixture for cumulative incidence: F_k(u | x) = π_k(x)[1 − exp{−H_k(u) − β_k′x·u}], with a probit π_1.
import { weighForCensoring } from "../../models/survival/kaplan-meier.ts";
import { gather } from "../../models/rows.ts";
import { combine, type Columns } from "../../numerics/columns/arithmetic.ts";
import { copyOf, zeros } from "../../numerics/columns/zeros.ts";
import { normalCdf, normalDensity } from "../../numerics/distributions.ts";
import { exp } from "../../numerics/exp.ts";
import { Extrapolation } from "../../numerics/extrapolation.ts";
import { FitError } from "../../study/errors.ts";
import type { MixtureData } from "./mixture-data.ts";
import { capped, Equations } from "./mixture-equations.ts";
import { HazardSums } from "./mixture-sums.ts";

export const highestBaseline = 15;

export class Mixture {
  /** The next three, one after the other. */
  private readonly parameters: Float64Array;
  /** The intercept first. */
  readonly probit: Float64Array;
  /** These two are by cause. */
  readonly slopes: readonly Float64Array[];
  readonly baselines: readonly Float64Array[];
  /** By row. For an event, one over the chance of being uncensored until then; otherwise 0. */
  readonly censoringWeights: Float64Array;
  /** The rest is by pattern. First the probit's predictor and the chance of each cause. */
  readonly predictors: Float64Array;
  readonly chances: readonly Float64Array[];
  /** β′x, for each cause. */
  private readonly excesses: readonly Float64Array[];
  private readonly x: Columns;
  private readonly withIntercept: Columns;
  /** The weight of all rows, and of those of cause 1. */
  private readonly totals: Float64Array;
  private readonly firsts: Float64Array;
  /** For each cause, the events by each grid point, weighted for censoring too. */
  private readonly incidences: readonly Float64Array[];
  private readonly equations: Readonly<Record<"probit" | "hazards", Equations>>;
  private readonly sums: HazardSums;

  /** `columns` should be centred and of unit spread, since steps are capped at 1. */
  constructor(
    private readonly data: MixtureData,
    columns: Columns,
    private readonly weights: Float64Array,
    start?: Mixture,
  ) {
    const { time, status, strata, grid, examples } = data;
    const byPattern = (): Float64Array => zeros(examples.length);
    const [count, points] = [columns.length, grid.length];
    const all = (this.parameters = start ? copyOf(start.parameters) : zeros(3 * count + 1 + 2 * points));
    const part = (from: number, length: number): Float64Array => all.subarray(from, from + length);
    this.probit = part(0, count + 1);
    this.slopes = [part(count + 1, count), part(2 * count + 1, count)];
    this.baselines = [part(3 * count + 1, points), part(3 * count + 1 + points, points)];
    for (const baseline of start ? [] : this.baselines) {
      for (let g = 0; g < points; g++) baseline[g] = -Math.log(1 - (0.8 * (g + 1)) / (points + 1));
    }
    this.x = columns.map((column) => gather(column, examples));
    this.withIntercept = [byPattern().fill(1), ...this.x];
    this.excesses = [byPattern(), byPattern()];
    this.predictors = byPattern();
    this.chances = [byPattern(), byPattern()];
    this.totals = byPattern();
    this.firsts = byPattern();
    this.incidences = [zeros(examples.length * grid.length), zeros(examples.length * grid.length)];
    this.equations = { probit: new Equations(columns.length + 1), hazards: new Equations(columns.length) };
    this.sums = new HazardSums(this.x, this.totals, grid);
    this.censoringWeights = zeros(time.length);
    for (const order of strata) weighForCensoring(time, status, order, weights, this.censoringWeights);
    this.sumByPattern();
  }

  fit(tolerance: number): this {
    const extrapolation = new Extrapolation(this.parameters, 3 * this.x.length + 1);
    this.predict();
    for (let round = 0; round < 1000; round++) {
      const move = Math.max(this.stepHazards(0), this.stepHazards(1), this.stepProbit());
      // The rounds converge only linearly. Extrapolation speeds that up, but is unsafe far from the solution or in a slow fit.
      extrapolation.follow(move >= tolerance && move < 0.3 && round < 30);
      this.predict();
      if (move < tolerance) return this;
      if (!Number.isFinite(move)) break;
    }
    throw new FitError("The mixture model did not converge. It needs more events, or longer follow-up.");
  }

  /** The chance of no event by a grid point, given the cause. */
  survival(cause: number, pattern: number, g: number): number {
    return exp(-this.baselines[cause][g] - this.excesses[cause][pattern] * this.data.grid[g]);
  }

  private sumByPattern(): void {
    const { weights, censoringWeights, totals, firsts, incidences } = this;
    const { status, pattern, cell } = this.data;
    const points = this.data.grid.length;
    for (let row = 0; row < status.length; row++) {
      totals[pattern[row]] += weights[row];
      firsts[pattern[row]] += weights[row] * Number(status[row] === 1);
      // A censored row adds 0.
      if (cell[row] < points)
        incidences[status[row] >> 1][cell[row] * totals.length + pattern[row]] += weights[row] * censoringWeights[row];
    }
    for (const incidence of incidences) {
      for (let at = totals.length; at < incidence.length; at++) incidence[at] += incidence[at - totals.length];
    }
  }

  private predict(): void {
    const { predictors, chances } = this;
    for (let cause = 0; cause < 2; cause++) combine(this.x, this.slopes[cause], 0, this.excesses[cause]);
    combine(this.withIntercept, this.probit, 0, predictors);
    for (let at = 0; at < predictors.length; at++) {
      chances[0][at] = normalCdf(predictors[at]);
      chances[1][at] = 1 - chances[0][at];
    }
  }

  /** One Gauss-Newton step. The baseline's block is diagonal, and is eliminated. */
  private stepHazards(cause: number): number {
    const { baselineCurvature, baselineGradient, cross, curvatures, gradients } = this.sums;
    const baseline = this.baselines[cause];
    this.sums.find({
      baseline,
      shares: this.chances[cause],
      excess: this.excesses[cause],
      observed: this.incidences[cause],
    });
    const equations = this.equations.hazards.cleared();
    for (let at = 0; at < curvatures.length; at++) equations.add(this.x, at, curvatures[at], gradients[at]);
    for (let g = 0; g < baseline.length; g++) {
      // A baseline at its ceiling is held fixed, and so is not eliminated from the slopes' equations.
      if (baseline[g] < highestBaseline || baselineGradient[g] <= 0)
        equations.add(cross, g, -1 / baselineCurvature[g], -baselineGradient[g] / baselineCurvature[g]);
    }
    let longest = equations.move(this.slopes[cause]);
    for (let g = 0; g < baseline.length; g++) {
      let rest = baselineGradient[g];
      for (let j = 0; j < cross.length; j++) rest -= equations.step[j] * cross[j][g];
      const next = Math.min(highestBaseline, baseline[g] + capped(rest / baselineCurvature[g]));
      longest = Math.max(longest, Math.abs(next - baseline[g]) * exp(-Math.max(0, next)));
      baseline[g] = next;
    }
    combine(this.x, this.slopes[cause], 0, this.excesses[cause]);
    return longest;
  }

  /** One Newton step, with each censored patient's cause replaced by its chance. Baselines are linear between points. */
  private stepProbit(): number {
    const { weights, totals, predictors, baselines, excesses } = this;
    const [chances] = this.chances;
    const { censored, pattern } = this.data;
    const firsts = copyOf(this.firsts);
    const gaps = zeros(baselines[0].length + 1);
    for (let g = 1; g < gaps.length; g++) gaps[g] = baselines[0][g - 1] - baselines[1][g - 1];
    const excessGaps = combine(excesses, [1, -1]);
    for (let at = 0; at < censored.length; at++) {
      const { row, until, g, share } = censored[at];
      const own = pattern[row];
      const survivalRatio = exp(gaps[g] + share * (gaps[g + 1] - gaps[g]) + excessGaps[own] * until);
      firsts[own] += (weights[row] * chances[own]) / (chances[own] + (1 - chances[own]) * survivalRatio);
    }
    const equations = this.equations.probit.cleared();
    for (let at = 0; at < totals.length; at++) {
      equations.add(
        this.withIntercept,
        at,
        totals[at] * normalDensity(predictors[at]),
        firsts[at] - totals[at] * chances[at],
      );
    }
    return equations.move(this.probit);
  }
}
