// The sums behind a Gauss-Newton step for one cause of the mixture, over patterns of covariates and grid points.
import { innerProduct, type Columns } from "../../numerics/columns/arithmetic.ts";
import { ColumnStore } from "../../numerics/columns/column-store.ts";
import { zeros } from "../../numerics/columns/zeros.ts";
import { exp } from "../../numerics/exp.ts";

/** Where one cause stands. */
export interface CauseState {
  readonly baseline: Float64Array;
  /** By pattern: the chance of the cause, and β′x. */
  readonly shares: Float64Array;
  readonly excess: Float64Array;
  /** The weighted events so far, for every pattern at the first grid point, then at the second, and so on. */
  readonly observed: Float64Array;
}

/** From this many patterns on, a store is quicker than a loop. With hundreds it is about three times as quick. */
const manyPatterns = 32;

export class HazardSums {
  /** By grid point: the baseline's curvature and gradient, and its cross terms with each slope. */
  readonly diagonal: Float64Array;
  readonly pull: Float64Array;
  readonly cross: Columns;
  /** By pattern: the curvature and gradient of β′x. */
  readonly curvatures: Float64Array;
  readonly gradients: Float64Array;
  private readonly squares: Float64Array;

  /** `x` and `weights` are by pattern. */
  constructor(
    private readonly x: Columns,
    private readonly weights: Float64Array,
    private readonly grid: Float64Array,
  ) {
    this.diagonal = zeros(grid.length);
    this.pull = zeros(grid.length);
    this.cross = x.map(() => zeros(grid.length));
    this.curvatures = zeros(weights.length);
    this.gradients = zeros(weights.length);
    this.squares = zeros(weights.length);
  }

  find(state: CauseState): void {
    if (this.weights.length < manyPatterns) this.findByLoop(state);
    else this.findInStore(state);
  }

  findByLoop({ baseline, shares, excess, observed }: CauseState): void {
    const { x, weights, grid, diagonal, pull, cross, curvatures, gradients, squares } = this;
    for (let at = 0; at < weights.length; at++) curvatures[at] = gradients[at] = 0;
    for (let g = 0; g < grid.length; g++) {
      diagonal[g] = pull[g] = 0;
      for (let at = 0; at < weights.length; at++) {
        const left = shares[at] * exp(-baseline[g] - excess[at] * grid[g]);
        const residual = left * (observed[g * weights.length + at] - weights[at] * (shares[at] - left));
        squares[at] = weights[at] * left * left;
        diagonal[g] += squares[at];
        pull[g] += residual;
        curvatures[at] += squares[at] * grid[g] * grid[g];
        gradients[at] += residual * grid[g];
      }
      for (let j = 0; j < x.length; j++) cross[j][g] = grid[g] * innerProduct(squares, x[j]);
    }
  }

  /** The same sums. Here `left` lacks the baseline's factor, `level`, which is put back in each total. */
  findInStore(state: CauseState): void {
    const { x, weights, grid, diagonal, pull, cross } = this;
    const store = new ColumnStore(weights.length, x.length + 10);
    const [weight, share, excess, one, expected, left, square, residual, curvature, gradient] = Array.from(
      { length: 10 },
      (_, k) => x.length + k,
    );
    store.putAll([...x, weights, state.shares, state.excess]);
    store.multiply(expected, weight, share);
    store.fill(one, 1);
    store.fill(curvature, 0);
    store.fill(gradient, 0);
    for (let g = 0; g < grid.length; g++) {
      const level = exp(-state.baseline[g]);
      store.exp(left, -grid[g], excess);
      store.multiply(left, left, share);
      store.multiply(square, left, weight);
      store.put(residual, state.observed.subarray(g * weights.length, (g + 1) * weights.length));
      store.addScaled(residual, residual, -1, expected);
      store.addScaled(residual, residual, level, square);
      store.multiply(residual, residual, left);
      store.multiply(square, square, left);
      diagonal[g] = level * level * store.dot(square, one);
      pull[g] = level * store.dot(residual, one);
      store.addScaled(curvature, curvature, (level * grid[g]) ** 2, square);
      store.addScaled(gradient, gradient, level * grid[g], residual);
      for (let j = 0; j < x.length; j++) cross[j][g] = level * level * grid[g] * store.dot(square, j);
    }
    store.take(curvature, this.curvatures);
    store.take(gradient, this.gradients);
  }
}
