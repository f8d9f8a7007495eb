// The linear model with one normal random intercept for each cluster, by restricted maximum likelihood (REML).
import { dot, factorCholesky, solveCholesky } from "../numerics/cholesky.ts";
import { minimiseBetween } from "../numerics/minimise.ts";
import { FitError } from "../study/errors.ts";
import { singularModel } from "./sandwich.ts";

/** All that the fit needs of the rows. The variables are the model's columns, any intercept included, then the outcome. */
export interface ClusterMoments {
  /** The clusters in use; the arrays may have room for more. None may be empty. */
  count: number;
  readonly sizes: Float64Array;
  /** Each cluster's means of the variables, one cluster after another. */
  readonly means: Float64Array;
  /** Cross-products of the variables about their cluster means, summed over clusters. Only the lower triangle is read. */
  readonly scatter: Float64Array;
}

/** `order` is the number of coefficients. */
export const allocateMoments = (capacity: number, order: number): ClusterMoments => ({
  count: 0,
  sizes: new Float64Array(capacity),
  means: new Float64Array(capacity * (order + 1)),
  scatter: new Float64Array((order + 1) ** 2),
});

/** Reuses its buffers between fits. Centre a covariate whose mean dwarfs its spread. */
export class RandomIntercept {
  readonly coefficients: Float64Array;
  /** The Cholesky factor of X′WX. The coefficients' covariance is its inverse times `residualVariance`. */
  readonly factor: Float64Array;
  /** The variance within clusters. */
  residualVariance = 0;
  /** The variance between clusters over that within them. */
  varianceRatio = 0;
  private readonly scratch: Float64Array;

  constructor(readonly order: number) {
    this.coefficients = new Float64Array(order);
    this.scratch = new Float64Array(order);
    this.factor = new Float64Array(order * order);
  }

  get icc(): number {
    return this.varianceRatio / (1 + this.varianceRatio);
  }

  fit(moments: ClusterMoments): void {
    let rows = 0;
    for (let cluster = 0; cluster < moments.count; cluster++) rows += moments.sizes[cluster];
    const df = rows - this.order;
    if (df < 1) throw new FitError("The model has as many coefficients as there are rows.");
    const atZero = this.deviance(moments, 0, df);
    if (atZero === Infinity) throw new FitError(singularModel);
    // A perfect fit, or clusters of one, leave nothing to tell the two variances apart.
    if (atZero === -Infinity || rows === moments.count) return;

    const best = minimiseBetween((icc) => this.deviance(moments, icc / (1 - icc), df), 0, 1, 1e-8);
    this.deviance(moments, best.value < atZero ? best.at / (1 - best.at) : 0, df);
  }

  /** The model-based standard error of a contrast of the coefficients. */
  standardError(contrast: ArrayLike<number>): number {
    this.scratch.set(contrast);
    solveCholesky(this.factor, this.order, this.scratch);
    return Math.sqrt(this.residualVariance * dot(this.scratch, contrast));
  }

  /** Fits at one variance ratio, and gives −2 times the profiled restricted log likelihood, less a constant. */
  private deviance({ count, sizes, means, scatter }: ClusterMoments, ratio: number, df: number): number {
    const { order, factor, coefficients } = this;
    const width = order + 1;
    for (let j = 0; j < order; j++) {
      coefficients[j] = scatter[order * width + j];
      for (let k = 0; k <= j; k++) factor[j * order + k] = scatter[j * width + k];
    }
    let logDeterminants = 0;
    for (let cluster = 0, logInflation = 0; cluster < count; cluster++) {
      const size = sizes[cluster];
      if (cluster === 0 || size !== sizes[cluster - 1]) logInflation = Math.log1p(size * ratio);
      logDeterminants += logInflation;
      const start = cluster * width;
      const weight = size / (1 + size * ratio);
      for (let j = 0; j < order; j++) {
        const weighted = weight * means[start + j];
        coefficients[j] += weighted * means[start + order];
        for (let k = 0; k <= j; k++) factor[j * order + k] += weighted * means[start + k];
      }
    }
    if (!factorCholesky(factor, order)) return Infinity;
    solveCholesky(factor, order, coefficients);

    // Summed from residuals, so that a large mean outcome costs no digits.
    let squares = scatter[width * width - 1];
    for (let j = 0; j < order; j++) {
      logDeterminants += 2 * Math.log(factor[j * order + j]);
      let fitted = coefficients[j] * scatter[j * width + j];
      for (let k = 0; k < j; k++) fitted += 2 * coefficients[k] * scatter[j * width + k];
      squares += coefficients[j] * (fitted - 2 * scatter[order * width + j]);
    }
    squares = Math.max(0, squares);
    for (let cluster = 0; cluster < count; cluster++) {
      const residual = means[cluster * width + order] - dot(coefficients, means, cluster * width);
      squares += (sizes[cluster] * residual * residual) / (1 + sizes[cluster] * ratio);
    }
    this.varianceRatio = ratio;
    this.residualVariance = squares / df;
    return df * Math.log(squares) + logDeterminants;
  }
}
