// Laplace's approximation to the likelihood of a logistic or Poisson mixed model, from each cell's y events in n.
// A cluster's effects are u = Γα, and h = Xβ + u. At the mode α = r, the residuals y − nμ, and its log likelihood is
// Σ(yh − n·c(h)) − ½α′Γα − ½log|1 + ΓW|, where c is log(1 + eʰ) or eʰ, and W = diag(n·c″).
import { exp } from "../../numerics/exp.ts";
import type { ClusterCells } from "../cells.ts";
import type { UnitEquations } from "../gee/sandwich.ts";
import { SparseRows } from "../sparse-rows.ts";
import { DecayingEffects, NestedEffects, type CellEffects, type VarianceSums } from "./cell-effects.ts";

export class LaplaceLikelihood implements VarianceSums {
  readonly rows: SparseRows;
  /** By cell. */
  readonly events: Float64Array;
  readonly trials: Float64Array;
  /** The exact slopes in β, and X′PX, as at the last `evaluate`. */
  readonly score: Float64Array;
  readonly products: Float64Array;
  /** The same for the two parameters of Γ. */
  readonly gradient = new Float64Array(2);
  readonly information = new Float64Array(3);
  /** By cell: α, which starts the next search for the mode. */
  private readonly modes: Float64Array;
  private effects: CellEffects = new NestedEffects(0);
  private own = workspace(0);

  constructor(
    private readonly cells: ClusterCells,
    private readonly isLogistic: boolean,
    private readonly hasDecay: boolean,
  ) {
    this.rows = new SparseRows(cells);
    [this.events, this.trials, this.modes] = [0, 1, 2].map(() => new Float64Array(cells.size.length));
    this.score = new Float64Array(cells.order);
    this.products = new Float64Array(cells.order ** 2);
  }

  /** Reads the cells as they now stand, and gives the most that a cluster has. */
  prepare(): number {
    const { count, starts, size, means, exposure, order } = this.cells;
    this.rows.read();
    this.modes.fill(0);
    for (let cell = 0; cell < starts[count]; cell++) {
      this.events[cell] = size[cell] * means[cell * (order + 1) + order];
      this.trials[cell] = size[cell] * (exposure ? exposure[cell] : 1);
    }
    let longest = 0;
    for (let cluster = 0; cluster < count; cluster++)
      longest = Math.max(longest, starts[cluster + 1] - starts[cluster]);
    if (this.own.alpha.length < longest) {
      this.own = workspace(longest);
      this.effects = this.hasDecay ? new DecayingEffects(longest) : new NestedEffects(longest);
    }
    return longest;
  }

  /** The log likelihood, less a constant; NaN if a mode was not found. `byCluster` takes each cluster's part of β's. */
  evaluate(coefficients: Float64Array, parameters: Float64Array, byCluster?: UnitEquations): number {
    const { rows, effects, modes } = this;
    const { count, starts, time, order } = this.cells;
    const { fixed, alpha, residuals, skews, step, spreads, precision } = this.own;
    const [score, products] = byCluster ? [byCluster.scores, byCluster.information] : [this.score, this.products];
    for (const sums of [score, products, this.gradient, this.information]) sums.fill(0);
    let total = 0;
    for (let cluster = 0; cluster < count; cluster++) {
      const first = starts[cluster];
      const length = starts[cluster + 1] - first;
      effects.select(parameters, time, first, length);
      for (let j = 0; j < length; j++) {
        fixed[j] = rows.times(first + j, coefficients);
        alpha[j] = modes[first + j];
      }
      if (!this.findMode(first, length)) return NaN;
      for (let j = 0; j < length; j++) modes[first + j] = alpha[j];
      total += this.penalisedLikelihood(first, length) - effects.logDeterminant() / 2;

      // The determinant moves with h through W. Its slope q, passed through the mode's own movement, joins r.
      effects.fillPrecision(precision, spreads);
      for (let j = 0; j < length; j++) step[j] = (-spreads[j] * skews[j]) / 2;
      effects.solve(step);
      const offset = byCluster ? cluster * order : 0;
      for (let j = 0; j < length; j++) {
        rows.addRow(first + j, residuals[j] + step[j], score, offset);
        step[j] += residuals[j] / 2;
      }
      rows.addProducts(first, length, precision, products, offset * order);
      effects.addSlopes(precision, step, residuals, this);
    }
    return total;
  }

  /** Newton's method, α += (1 + WΓ)⁻¹(r − α), with no u moving by more than 1. */
  private findMode(first: number, length: number): boolean {
    const { effects, events, trials, isLogistic } = this;
    const { fixed, alpha, u, odds, residuals, weights, skews, step, moves } = this.own;
    effects.times(alpha, u);
    for (let round = 0; round < 100; round++) {
      for (let j = 0; j < length; j++) {
        odds[j] = exp(fixed[j] + u[j]);
        const rest = isLogistic ? 1 / (1 + odds[j]) : 1;
        const expected = trials[first + j] * odds[j] * rest;
        weights[j] = expected * rest;
        skews[j] = weights[j] * (2 * rest - 1);
        residuals[j] = events[first + j] - expected;
        step[j] = residuals[j] - alpha[j];
      }
      effects.weigh(weights);
      effects.solve(step);
      effects.times(step, moves);
      let largest = 0;
      for (let j = 0; j < length; j++) largest = Math.max(largest, Math.abs(moves[j]));
      if (!(largest < Infinity)) return false;
      if (largest < 1e-9) return true;
      const share = largest > 1 ? 1 / largest : 1;
      for (let j = 0; j < length; j++) {
        alpha[j] += share * step[j];
        u[j] += share * moves[j];
      }
    }
    return false;
  }

  private penalisedLikelihood(first: number, length: number): number {
    const { fixed, alpha, u, odds } = this.own;
    let total = 0;
    for (let j = 0; j < length; j++) {
      const cumulant = this.isLogistic ? Math.log1p(odds[j]) : odds[j];
      total += this.events[first + j] * (fixed[j] + u[j]) - this.trials[first + j] * cumulant - (alpha[j] * u[j]) / 2;
    }
    return total;
  }
}

type Vector = "fixed" | "alpha" | "u" | "odds" | "residuals" | "weights" | "skews" | "step" | "moves" | "spreads";

/** Room for one cluster. `fixed` is Xβ, `odds` is eʰ, and `skews` are the slopes of the weights in h. */
function workspace(longest: number): Record<Vector | "precision", Float64Array> {
  const vector = (): Float64Array => new Float64Array(longest);
  return {
    fixed: vector(),
    alpha: vector(),
    u: vector(),
    odds: vector(),
    residuals: vector(),
    weights: vector(),
    skews: vector(),
    step: vector(),
    moves: vector(),
    spreads: vector(),
    precision: new Float64Array(longest * longest),
  };
}
