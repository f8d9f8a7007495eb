// The sums behind a Gauss-Newton step for one cause of the mixture, over patterns of covariates and grid points.
// At grid point u a pattern of total weight w has the chance m = π exp(−H(u) − β′x·u) of failing later from this cause,
// and so expects w(π − m) events by then. That count's derivative is wm in H(u), and wm·u in β′x.
import type { Columns } from "../../numerics/columns/arithmetic.ts";
import { StoredMatrix } from "../../numerics/columns/stored-matrix.ts";
import { zeros } from "../../numerics/columns/zeros.ts";
import { exp } from "../../numerics/exp.ts";

/** One cause's current estimates, and its data. */
export interface CauseState {
  readonly baseline: Float64Array;
  /** By pattern: the chance of the cause, and β′x. */
  readonly shares: Float64Array;
  readonly excess: Float64Array;
  /** The weighted events so far, for every pattern at the first grid point, then at the second, and so on. */
  readonly observed: Float64Array;
}

export class HazardSums {
  /** By grid point: the baseline's curvature and gradient, and its cross terms with each slope. */
  readonly baselineCurvature: Float64Array;
  readonly baselineGradient: Float64Array;
  readonly cross: Columns;
  /** By pattern: the curvature and gradient of β′x. */
  readonly curvatures: Float64Array;
  readonly gradients: Float64Array;
  private readonly bySlope: Float64Array;

  /** `x` and `weights` are by pattern. */
  constructor(
    private readonly x: Columns,
    private readonly weights: Float64Array,
    private readonly grid: Float64Array,
  ) {
    this.baselineCurvature = zeros(grid.length);
    this.baselineGradient = zeros(grid.length);
    this.cross = x.map(() => zeros(grid.length));
    this.curvatures = zeros(weights.length);
    this.gradients = zeros(weights.length);
    this.bySlope = zeros(x.length);
  }

  find({ baseline, shares, excess, observed }: CauseState): void {
    const { weights, grid, cross, curvatures, gradients, bySlope } = this;
    const patterns = weights.length;
    const X = new StoredMatrix(this.x, patterns, 3);
    const [excessHazard, excessSurvival, squares] = [X.vector(excess), X.vector(), X.vector()];
    for (let at = 0; at < patterns; at++) curvatures[at] = gradients[at] = 0;
    for (let g = 0; g < grid.length; g++) {
      const u = grid[g];
      const baselineSurvival = exp(-baseline[g]);
      X.exponentials(excessHazard, -u, excessSurvival);
      let curvature = 0;
      let gradient = 0;
      for (let at = 0; at < patterns; at++) {
        const m = shares[at] * baselineSurvival * excessSurvival[at];
        const score = m * (observed[g * patterns + at] - weights[at] * (shares[at] - m));
        const square = (squares[at] = weights[at] * m * m);
        curvature += square;
        gradient += score;
        curvatures[at] += square * u * u;
        gradients[at] += score * u;
      }
      this.baselineCurvature[g] = curvature;
      this.baselineGradient[g] = gradient;
      X.transposeTimes(squares, bySlope);
      for (let j = 0; j < cross.length; j++) cross[j][g] = u * bySlope[j];
    }
  }
}
