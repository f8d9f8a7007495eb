// Rose (2019), section 2.2.2: a joint confidence set for two stages of Q-learning, and the value of each of its points.
import type { ColumnRegression } from "../../../models/linear/least-squares.ts";
import { combine, innerProduct, type Columns } from "../../../numerics/columns/arithmetic.ts";
import { factorCholesky } from "../../../numerics/cholesky.ts";
import { chiSquareQuantile } from "../../../numerics/distributions.ts";
import { FitError } from "../../../study/errors.ts";
import { eligibleIn, regressionOf, settledOutcome, type StageModel, type TwoStages } from "./two-stages.ts";

/** One stage's ellipsoid: its coefficients are centre + Lu for |u| ≤ 1, where LL′ is the scaled sandwich. */
class Ellipsoid {
  readonly order: number;
  readonly centre: Float64Array;
  /** In each row at the last point placed: the best Q, and the treatment's effect. */
  readonly best: Float64Array;
  readonly effect: Float64Array;
  /** For each coefficient, its derivative in each row's outcome: weight × S⁻¹C. */
  readonly loads: Columns;
  private readonly regression: ColumnRegression;
  /** For each entry of the sandwich's lower triangle, what a row's squared residual is multiplied by. */
  private readonly products: Columns;
  private readonly factor: Float64Array;
  private readonly coefficients: Float64Array;
  private readonly squares: Float64Array;
  private readonly radiusSquared: number;

  constructor(
    readonly model: StageModel,
    alpha: number,
  ) {
    const blank = (): Float64Array => new Float64Array(model.treatment.length);
    this.regression = regressionOf(model);
    const order = (this.order = this.regression.columns.length);
    [this.best, this.effect, this.squares] = [blank(), blank(), blank()];
    this.loads = Array.from({ length: order }, blank);
    this.products = Array.from({ length: (order * (order + 1)) / 2 }, blank);
    [this.centre, this.coefficients, this.factor] = [order, order, order * order].map(
      (length) => new Float64Array(length),
    );
    this.radiusSquared = chiSquareQuantile(1 - alpha, order);
  }

  weigh(weights: Float64Array, size: number): void {
    const { order, loads, products, regression, coefficients: scratch } = this;
    regression.weigh(weights);
    for (let j = 0; j < order; j++) {
      scratch.fill(0)[j] = 1;
      combine(regression.columns, regression.solve(scratch), 0, loads[j]);
    }
    const scale = this.radiusSquared / size;
    for (let j = 0, entry = 0; j < order; j++) {
      for (let k = 0; k <= j; k++, entry++) {
        for (let row = 0; row < weights.length; row++)
          products[entry][row] = scale * weights[row] * loads[j][row] * loads[k][row];
      }
    }
    for (const load of loads) for (let row = 0; row < weights.length; row++) load[row] *= weights[row];
  }

  /** Centres the ellipsoid on the fit to an outcome. With a singular sandwich it is a point, and this returns false. */
  fit(y: Float64Array): boolean {
    const { order, centre, squares, factor } = this;
    for (let j = 0; j < order; j++) centre[j] = innerProduct(this.loads[j], y);
    combine(this.regression.columns, centre, 0, squares);
    for (let row = 0; row < y.length; row++) squares[row] = (y[row] - squares[row]) * (y[row] - squares[row]);
    for (let j = 0, entry = 0; j < order; j++) {
      for (let k = 0; k <= j; k++) factor[j * order + k] = innerProduct(this.products[entry++], squares);
    }
    if (factorCholesky(factor, order)) return true;
    factor.fill(0);
    return false;
  }

  /** Moves to the u that starts at `offset` in a point. */
  place(point: Float64Array, offset: number): void {
    const { order, coefficients, factor, best, effect, model } = this;
    for (let j = 0; j < order; j++) {
      let value = this.centre[j];
      for (let k = 0; k <= j; k++) value += factor[j * order + k] * point[offset + k];
      coefficients[j] = value;
    }
    combine(model.main, coefficients, 0, best);
    combine(model.contrast, coefficients, model.main.length, effect);
    for (let row = 0; row < best.length; row++) best[row] += Math.abs(effect[row]);
  }

  /** Writes the u that most lowers Σ slope × best Q while no row's best treatment changes, and returns the gradient. */
  steepest(slopes: Float64Array, into: Float64Array, offset: number): Float64Array {
    const { order, factor, effect, squares: signed, coefficients: gradient } = this;
    const { main, contrast } = this.model;
    for (let row = 0; row < signed.length; row++) signed[row] = effect[row] > 0 ? slopes[row] : -slopes[row];
    for (let j = 0; j < order; j++)
      gradient[j] = j < main.length ? innerProduct(main[j], slopes) : innerProduct(contrast[j - main.length], signed);
    for (let k = 0; k < order; k++) {
      into[offset + k] = 0;
      for (let j = k; j < order; j++) into[offset + k] -= factor[j * order + k] * gradient[j];
    }
    normalise(into, offset, order);
    return gradient;
  }
}

/** Scales part of a vector to length 1, unless it is 0. */
export function normalise(vector: Float64Array, offset: number, length: number): void {
  let square = 0;
  for (let at = offset; at < offset + length; at++) square += vector[at] * vector[at];
  const scale = square > 0 ? 1 / Math.sqrt(square) : 0;
  for (let at = offset; at < offset + length; at++) vector[at] *= scale;
}

/** A tie goes to the lower code. Otherwise, with an effect of 0, nobody would follow the rule. */
const follows = (treatment: number, effect: number): boolean => treatment > 0 === effect > 0;

/** A point is the second stage's u followed by the first stage's. Nothing allocates after construction. */
export class ConfidenceSet {
  readonly first: Ellipsoid;
  readonly second: Ellipsoid;
  readonly dimension: number;
  /** They sum to 1. A resample of any size is a set of weights on the same rows. */
  readonly weights: Float64Array;
  /** At the last point visited: each row's augmented score δ, its weighted mean and SD, and its plain mean. */
  readonly scores: Float64Array;
  value = NaN;
  sd = NaN;
  plainValue = NaN;
  private readonly outcome: Float64Array;
  /** Ours: someone who was not randomised again has their own outcome as their best Q, and so no second-stage term. */
  private readonly settled?: Float64Array;
  private readonly origin: Float64Array;
  private readonly work: readonly Float64Array[];

  constructor(trial: TwoStages, setAlpha: number) {
    const { outcome, first, second } = trial;
    this.outcome = outcome;
    this.settled = eligibleIn(trial) && settledOutcome(trial);
    this.first = new Ellipsoid(first, setAlpha / 2);
    this.second = new Ellipsoid(second, setAlpha / 2);
    this.dimension = this.first.order + this.second.order;
    this.weights = new Float64Array(outcome.length).fill(1 / outcome.length);
    this.scores = new Float64Array(outcome.length);
    this.origin = new Float64Array(this.dimension);
    this.work = [outcome.slice(), outcome.slice()];
  }

  /** Builds the set for a trial of this size with the weights as they stand, and visits its centre. */
  build(size: number): this {
    this.first.weigh(this.weights, size);
    this.second.weigh(this.weights, size);
    if (!this.second.fit(this.outcome)) {
      throw new FitError(
        "The second stage's variance is singular: its model fits some rows exactly. Use fewer terms or more rows.",
      );
    }
    this.visit(this.origin);
    return this;
  }

  visit(point: Float64Array, offset = 0): void {
    const { first, second, outcome, settled, weights, scores } = this;
    second.place(point, offset);
    for (let row = 0; settled && row < settled.length; row++) second.best[row] += settled[row];
    first.fit(second.best);
    first.place(point, offset + second.order);
    const [a1, a2] = [first.model.treatment, second.model.treatment];
    const [best1, best2, effect1, effect2] = [first.best, second.best, first.effect, second.effect];
    let value = 0;
    let plain = 0;
    for (let row = 0; row < scores.length; row++) {
      const followed1 = +follows(a1[row], effect1[row]);
      const followed2 = +follows(a2[row], effect2[row]);
      const score =
        best1[row] + followed1 * (2 * (best2[row] - best1[row]) + 4 * followed2 * (outcome[row] - best2[row]));
      scores[row] = score;
      value += weights[row] * score;
      plain += score;
    }
    let variance = 0;
    for (let row = 0; row < scores.length; row++)
      variance += weights[row] * (scores[row] - value) * (scores[row] - value);
    this.value = value;
    this.sd = Math.sqrt(variance);
    this.plainValue = plain / scores.length;
  }

  /** From the last point visited, the point that most lowers Σ slope × δ while no row's best treatment changes. */
  steepest(slopes: Float64Array, into: Float64Array): void {
    const { first, second } = this;
    const [onFirst, onSecond] = this.work;
    const [a1, a2] = [first.model.treatment, second.model.treatment];
    for (let row = 0; row < slopes.length; row++)
      onFirst[row] = follows(a1[row], first.effect[row]) ? -slopes[row] : slopes[row];
    // The second stage also moves the first stage's centre.
    combine(first.loads, first.steepest(onFirst, into, second.order), 0, onSecond);
    for (let row = 0; row < slopes.length; row++) {
      if (follows(a1[row], first.effect[row]))
        onSecond[row] += (follows(a2[row], second.effect[row]) ? -2 : 2) * slopes[row];
    }
    second.steepest(onSecond, into, 0);
  }
}
