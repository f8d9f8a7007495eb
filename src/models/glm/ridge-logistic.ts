// Logistic regression that minimises −Σ w log(likelihood) + (λ/2)|β|², where the intercept is not penalised.
// Each iteration solves (X′WX + λI)β = X′Wz.
import type { Columns } from "../../numerics/columns/arithmetic.ts";
import { copyOf } from "../../numerics/columns/zeros.ts";
import { stepWithHalving } from "../../numerics/step-halving.ts";
import type { GlmState } from "./glm.ts";
import { Logistic } from "./logistic.ts";

const softPlus = (x: number): number => Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)));

/** The first column is the intercept. */
export class RidgeLogistic extends Logistic {
  protected override tolerance = 1e-6;
  protected override mostIterations = 200;
  private loss = Infinity;

  constructor(
    columns: Columns,
    y: Float64Array,
    private readonly penalty: number,
  ) {
    super(columns, y);
  }

  /** The outcomes may be separable, where a whole Newton step can overshoot, so it is halved until the loss falls. */
  protected override solve(state: GlmState): boolean {
    const { coefficients, information } = this;
    const order = coefficients.length;
    if (this.iterations === 0) {
      coefficients.fill(0);
      this.loss = this.penalisedLoss(state);
    }
    const from = copyOf(coefficients);
    for (let j = 1; j < order; j++) information[j * order + j] += this.penalty;
    if (!super.solve(state)) return false;
    const step = coefficients.map((to, j) => to - from[j]);
    const toBeat = this.loss * (1 + 1e-13);
    coefficients.set(from);
    stepWithHalving(coefficients, step, () => (this.loss = this.penalisedLoss(state)) <= toBeat);
    return true;
  }

  private penalisedLoss({ X, caseWeights, nextPredictor }: GlmState): number {
    const { y, coefficients } = this;
    X.times(coefficients, nextPredictor);
    let loss = 0;
    for (let row = 0; row < y.length; row++)
      loss += (caseWeights ? caseWeights[row] : 1) * softPlus((1 - 2 * y[row]) * nextPredictor[row]);
    for (let j = 1; j < coefficients.length; j++) loss += (this.penalty / 2) * coefficients[j] ** 2;
    return loss;
  }
}
