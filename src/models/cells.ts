import { InputError } from "../study/errors.ts";

/**
 * Clustered data reduced to cells, for the mixed model and the GEE. A cell is a cluster's rows at one time; in a
 * parallel trial it is the whole cluster, or a single row where a GEE has covariates that vary within the cluster.
 * The variables are the model's columns, any intercept included, and then the outcome.
 */
export interface ClusterCells {
  /** The clusters in use; the arrays may have room for more. No cluster or cell may be empty. */
  count: number;
  /** The number of coefficients. */
  readonly order: number;
  /** Each cluster's first cell, and lastly the number of cells. */
  readonly starts: Int32Array;
  /** Each cell's time, rising within its cluster. Only a decaying correlation reads it. */
  readonly time: Int32Array;
  readonly size: Float64Array;
  /** Each cell's means of the variables, one cell after another. */
  readonly means: Float64Array;
  /** Each cell's sum of squares of the outcome about its mean. Only the GEE reads it. */
  readonly squares: Float64Array;
  /** Each cluster's cross-products of the variables about their cell means: lower triangles, for the mixed model. */
  readonly scatter: Float64Array;
}

export function allocateCells(clusters: number, cells: number, order: number): ClusterCells {
  const width = order + 1;
  if (Math.max(clusters * width, cells) * width > 5e7) {
    const message = `${clusters} clusters with ${order} coefficients are past the limit of 50 million for clusters × coefficients².`;
    throw new InputError({ message });
  }
  return {
    count: 0,
    order,
    starts: new Int32Array(clusters + 1),
    time: new Int32Array(cells),
    size: new Float64Array(cells),
    means: new Float64Array(cells * width),
    squares: new Float64Array(cells),
    scatter: new Float64Array(clusters * width * width),
  };
}

/** Adds the lower triangle of Z′Z to the matrix at `offset`, where Z is the first `count` rows of `rows`. */
export function addCrossProducts(
  rows: Float64Array,
  count: number,
  width: number,
  into: Float64Array,
  offset = 0,
): void {
  for (let start = 0; start < count * width; start += width) {
    for (let a = 0; a < width; a++) {
      const value = rows[start + a];
      if (value === 0) continue;
      for (let b = 0; b <= a; b++) into[offset + a * width + b] += value * rows[start + b];
    }
  }
}

/** Writes L⁻¹Z to `into`, where Z is `count` rows of `source` from row `first`, and L is a factor of their covariance. */
export function whiten(
  factor: Float64Array,
  source: Float64Array,
  first: number,
  count: number,
  width: number,
  into: Float64Array,
): void {
  for (let j = 0; j < count; j++) {
    const scale = 1 / factor[j * count + j];
    for (let a = 0; a < width; a++) {
      let rest = source[(first + j) * width + a];
      for (let k = 0; k < j; k++) rest -= factor[j * count + k] * into[k * width + a];
      into[j * width + a] = rest * scale;
    }
  }
}
