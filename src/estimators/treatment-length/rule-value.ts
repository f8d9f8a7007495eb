import { gather } from "../../models/rows.ts";
import { combine, filled, innerProduct, type Columns } from "../../numerics/columns/arithmetic.ts";
import { zeros } from "../../numerics/columns/zeros.ts";
import { normalCdf } from "../../numerics/distributions.ts";
import { quadraticForm } from "../../numerics/matrices.ts";
import { minimiseSimplex } from "../../numerics/minimise.ts";
import { fallingOrder } from "../../numerics/order.ts";
import { spreadOf, standardised } from "../../numerics/standardise.ts";
import { Stream } from "../../random/stream.ts";
import type { Histories } from "./histories.ts";

/** An intercept, then a coefficient for each covariate. */
export type Rule = readonly number[];

export interface RuleFit {
  readonly value: number;
  /** Each person's influence on the estimate, with the weights taken as known. */
  readonly influence: Float64Array;
  /** Each person's largest weight, as a share of everyone's last weights. */
  readonly leverage: Float64Array;
  /** (Σw)²/Σw² of the followers' last weights: what they are worth, in people of equal weight. */
  readonly effectiveFollowers: number;
  /** Those who met a decision, and whose treatment agreed with the rule for as long as it counts. */
  readonly followers: number;
  readonly largestWeight: number;
}

/** Below this, a total weight is rounding error. */
const noWeight = 1e-9;
const [directions, refined] = [1500, 8];

/** The restricted mean of quality-adjusted lifetime under any rule. The levels are sorted once, so a rule costs one pass. */
export class RuleValues {
  private readonly x: Columns;
  /** Of the columns at the visits, for a smoothed rule. */
  private readonly covariance: Float64Array;
  /** The rows that end below the horizon, by the level at which they do. */
  private readonly ends: Int32Array;
  private readonly isDecision: Uint8Array;
  private readonly isLast: Uint8Array;
  private readonly weights: Float64Array;
  private readonly scores: Float64Array;

  constructor(
    private readonly histories: Histories,
    private readonly factors: Float64Array,
    covariates: Columns,
    private readonly horizon: number,
    private readonly isSmooth: boolean,
  ) {
    const { reached, visits, decisions, starts, persons } = histories;
    this.x = [filled(zeros(reached.length), 1), ...covariates];
    const seen = isSmooth ? this.x.map((column) => gather(column, visits)) : [];
    const centred = seen.map((column) => standardised(column, { mean: spreadOf(column).mean, sd: 1 }));
    this.covariance = Float64Array.from(
      centred.flatMap((a) => centred.map((b) => innerProduct(a, b) / (visits.length - 1))),
    );
    const order = fallingOrder(reached);
    let beyond = 0;
    while (reached[order[beyond]] >= horizon) beyond++;
    this.ends = order.subarray(beyond).reverse();
    [this.isDecision, this.isLast] = [0, 1].map(() => new Uint8Array(reached.length));
    [this.weights, this.scores] = [0, 1].map(() => zeros(reached.length));
    for (const row of decisions) this.isDecision[row] = 1;
    for (let who = 1; who <= persons; who++) this.isLast[starts[who] - 1] = 1;
  }

  fit(rule: Rule): RuleFit {
    const { weights, horizon } = this;
    const { starts, persons, reached } = this.histories;
    const integrals = { alive: zeros(reached.length + 1), dead: zeros(reached.length + 1) };
    const value = this.value(rule, integrals);
    const { alive, dead } = integrals;
    const [influence, leverage] = [zeros(persons), zeros(persons)];
    let [followers, largestWeight, total, followed, squares] = [0, 0, 0, 0, 0];
    for (let who = 0; who < persons; who++) {
      let row = starts[who];
      for (let before = 0; ; before = alive[row++]) {
        const end = reached[row] < horizon ? row : reached.length;
        influence[who] += weights[row] * (alive[end] - before);
        leverage[who] = Math.max(leverage[who], weights[row]);
        if (end === row && !this.isLast[row]) continue;
        influence[who] -= weights[row] * (dead[reached.length] - dead[end]);
        break;
      }
      largestWeight = Math.max(largestWeight, leverage[who]);
      total += weights[row];
      // An unsmoothed weight is 0 or at least 1.
      if (row === starts[who] || weights[row] < 0.5) continue;
      followers++;
      followed += weights[row];
      squares += weights[row] ** 2;
    }
    for (let who = 0; who < persons; who++) leverage[who] /= total;
    return { value, influence, leverage, followers, effectiveFollowers: followed ** 2 / squares, largestWeight };
  }

  /** The best of many directions in standardised covariates, refined by Nelder-Mead. Its norm is 1. */
  search(): Rule {
    const spreads = this.x.map((column) => spreadOf(gather(column, this.histories.visits)));
    const ruleOf = (direction: readonly number[]): number[] => {
      const slopes = direction.map((weight, j) => (spreads[j].sd > 0 ? weight / spreads[j].sd : 0));
      return slopes.with(
        0,
        slopes.reduce((rest, slope, j) => rest - slope * spreads[j].mean, direction[0]),
      );
    };
    const unit = (vector: readonly number[]): number[] => vector.map((part) => part / Math.hypot(...vector));
    const loss = (direction: readonly number[]): number => -this.value(ruleOf(direction));
    const stream = new Stream(0, 0, "rule");
    const [best] = Array.from({ length: spreads.length === 1 ? 20 : directions }, () =>
      unit(spreads.map(() => stream.normal())),
    )
      .map((at) => ({ at, value: loss(at) }))
      .sort((a, b) => a.value - b.value)
      .slice(0, refined)
      .map(({ at }) => minimiseSimplex(loss, at, { step: 0.1, tolerance: 1e-3, mostRounds: 40 * at.length }))
      .sort((a, b) => a.value - b.value);
    return unit(ruleOf(best.at));
  }

  private weigh(rule: Rule): void {
    const { weights, factors, isDecision, isLast } = this;
    const { treated, persons, periods } = this.histories;
    const scores = combine(this.x, rule, 0, this.scores);
    const bandwidth = this.isSmooth
      ? Math.sqrt(quadraticForm(this.covariance, rule)) / Math.cbrt(persons) / periods
      : 0;
    for (let row = 0, weight = 1; row < weights.length; row++) {
      if (weight > 0 && isDecision[row]) {
        const score = scores[row];
        const starts = Math.abs(score) < 6 * bandwidth ? normalCdf(score / bandwidth) : Number(score >= 0);
        weight *= treated[row] === 1 ? starts : 1 - starts;
      }
      weights[row] = weight *= factors[row];
      if (isLast[row]) weight = 1;
    }
  }

  /** `integrals` gets those of (1 − S)/(N + D) and S/(N + D) up to the end of each row, and lastly to the horizon. */
  private value(rule: Rule, integrals?: { alive: Float64Array; dead: Float64Array }): number {
    this.weigh(rule);
    const { weights, ends, isLast, horizon } = this;
    const { reached, persons } = this.histories;
    let [living, ended, level, area, alive, dead] = [persons, 0, 0, 0, 0, 0];
    for (let index = 0; ; index++) {
      const isHorizon = index === ends.length;
      const row = isHorizon ? reached.length : ends[index];
      const next = isHorizon ? horizon : reached[row];
      const total = living + ended;
      if (total > noWeight) {
        const inverse = 1 / total;
        const width = next - level;
        const survival = living > noWeight ? living * inverse : 0;
        area += width * survival;
        alive += width * (1 - survival) * inverse;
        dead += width * survival * inverse;
      }
      level = next;
      if (integrals) {
        integrals.alive[row] = alive;
        integrals.dead[row] = dead;
      }
      if (isHorizon) return area;
      living -= weights[row];
      ended += isLast[row] * weights[row];
      living += (1 - isLast[row]) * weights[row + 1 - isLast[row]];
    }
  }
}
