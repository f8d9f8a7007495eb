import { dot } from "../../numerics/cholesky.ts";
import { FitError } from "../../study/errors.ts";
import type { MeanModel } from "./mean-model.ts";
import type { PooledMoments } from "./moments.ts";

/** Unequal cluster sizes can push the moment estimate past 1, where the covariance has no inverse. */
const largestIcc = 0.99;

/** v′Mv for the square matrix at `offset`, with v the entries of `vector` from `first` on. */
function quadraticForm(vector: Float64Array, first: number, matrix: Float64Array, offset: number): number {
  let total = 0;
  let entry = offset;
  for (let j = first; j < vector.length; j++) {
    for (let k = first; k < vector.length; k++) total += vector[j] * vector[k] * matrix[entry++];
  }
  return total;
}

/** A variance and an exchangeable correlation for each row of the mean model (NeCamp's equation 4). */
export class WorkingCovariance {
  readonly variance: Float64Array;
  readonly icc: Float64Array;
  /** Its product with (1, covariates, outcome) is a residual. */
  private readonly residual: Float64Array;

  constructor(
    private readonly model: MeanModel,
    width: number,
    private readonly isPooled: boolean,
    private readonly isExchangeable: boolean,
  ) {
    this.variance = new Float64Array(model.rows.length);
    this.icc = new Float64Array(model.rows.length);
    this.residual = new Float64Array(width + 1).fill(1);
  }

  reset(): void {
    this.variance.fill(1);
    this.icc.fill(0);
  }

  /** The precision of a cluster's mean. */
  betweenPrecision(row: number, size: number): number {
    return size / ((1 + (size - 1) * this.icc[row]) * this.variance[row]);
  }

  /** The precision of a departure from the cluster's mean. */
  withinPrecision(row: number): number {
    return 1 / ((1 - this.icc[row]) * this.variance[row]);
  }

  update(moments: PooledMoments, weights: ArrayLike<number>, coefficients: Float64Array): void {
    const { residual, model } = this;
    const side = residual.length;
    for (let j = 1; j < side - 1; j++) residual[j] = -coefficients[model.termNames.length + j - 1];
    let [squares, squaredTotals, people, pairs] = [0, 0, 0, 0];

    for (let row = 0; row < model.rows.length; row++) {
      if (!this.isPooled) squares = squaredTotals = people = pairs = 0;
      residual[0] = -dot(model.rows[row].terms, coefficients);
      for (const cell of model.rows[row].cells) {
        squares += weights[cell] * quadraticForm(residual, 1, moments.within, cell * (side - 1) ** 2);
        for (let pool = 0; pool < moments.count; pool++) {
          if (moments.cell[pool] !== cell) continue;
          const size = moments.size[pool];
          const squaredMeans = quadraticForm(residual, 0, moments.between, pool * side * side);
          const weightedPeople = weights[cell] * size * moments.between[pool * side * side];
          squares += weights[cell] * size * squaredMeans;
          squaredTotals += weights[cell] * size * size * squaredMeans;
          people += weightedPeople;
          pairs += weightedPeople * (size - 1);
        }
      }
      if (this.isPooled && row < model.rows.length - 1) continue;

      const variance = squares / people;
      if (!(variance > 1e-12 * moments.spread[side - 2] ** 2) || moments.spread[side - 2] === 0) {
        throw new FitError("The outcome does not vary about its fitted mean, overall or within a regime.");
      }
      const icc = this.isExchangeable && pairs > 0 ? (squaredTotals - squares) / (variance * pairs) : 0;
      for (let filled = this.isPooled ? 0 : row; filled <= row; filled++) {
        this.variance[filled] = variance;
        this.icc[filled] = Math.min(largestIcc, Math.max(0, icc));
      }
    }
  }
}
