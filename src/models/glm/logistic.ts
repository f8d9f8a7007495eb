// Logistic regression, p = 1/(1 + exp(−Xβ)), whose score equation is X′w(y − p) = 0. The iteration of glm.ts is then
// Newton's method, with
//
//   W = w p(1 − p)   and   Wz = WXβ + w(y − p).
//
// Propensity models are refitted to thousands of resamples, so this class also starts nearer, and stops sooner.
import { dot } from "../../numerics/cholesky.ts";
import { combine, expits, type Columns } from "../../numerics/columns/arithmetic.ts";
import { zeros } from "../../numerics/columns/zeros.ts";
import { sum } from "../../numerics/sums.ts";
import { families } from "./families.ts";
import { Glm, type GlmState } from "./glm.ts";

/** The outcome is 0 or 1. The fitted chances are within about 1e-8. */
export class Logistic extends Glm {
  protected override tolerance = 1e-4;
  private warmStart: Pick<GlmState, "predictor" | "means"> | undefined;

  constructor(columns: Columns, y: Float64Array) {
    super(columns, y, families.binomial);
  }

  /** Later fits, which are to resamples, start from this one and settle for chances within about 1e-4. */
  anchor(): void {
    const predictor = combine(this.columns, this.coefficients);
    this.warmStart = { predictor, means: expits(predictor, zeros(predictor.length)) };
    this.tolerance = 0.04;
  }

  protected override start({ X, predictor, means }: GlmState): void {
    if (!this.warmStart) return X.expits(predictor, means);
    predictor.set(this.warmStart.predictor);
    means.set(this.warmStart.means);
  }

  protected override linearise({ caseWeights, predictor, means, weights, weightedResponse }: GlmState): void {
    const { y } = this;
    for (let row = 0; row < y.length; row++) {
      const w = caseWeights ? caseWeights[row] : 1;
      const p = means[row];
      const weight = (weights[row] = w * p * (1 - p));
      weightedResponse[row] = weight * predictor[row] + w * (y[row] - p);
    }
  }

  /**
   * From β = 0 the first iteration is a linear regression, whose slopes are too small. Discriminant analysis divides
   * them by 1 − R², and so does this, up to a limit that is safe for rare events.
   */
  protected override solve(state: GlmState): boolean {
    if (!super.solve(state)) return false;
    if (this.iterations > 0 || this.warmStart) return true;
    const { coefficients, rightSide } = this;
    const rSquared = dot(rightSide, coefficients) / (state.caseWeights ? sum(state.caseWeights) : this.y.length);
    const factor = Math.min(1.6, 1 / Math.max(0, 1 - rSquared));
    for (let j = 0; j < coefficients.length; j++) coefficients[j] *= factor;
    return true;
  }

  /** The last step is small enough for the tangent, p + p(1 − p)Δη, which spares the exponentials. */
  protected override updateMeans({ X, predictor, nextPredictor, means }: GlmState, isLast: boolean): void {
    if (!isLast) return X.expits(nextPredictor, means);
    for (let row = 0; row < means.length; row++) {
      const p = means[row];
      means[row] = p + p * (1 - p) * (nextPredictor[row] - predictor[row]);
    }
  }
}
