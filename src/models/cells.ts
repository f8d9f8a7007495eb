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
  /** The time for which each of a cell's rows was observed, where the model is of a rate. Only the GEE reads it. */
  exposure?: Float64Array;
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

/** Writes each cluster as one cell, with its scatter and mean exposure. `shift` is taken from the outcome. */
export function collapseCells(cells: ClusterCells, into: ClusterCells, shift = 0): void {
  const { count, starts, size, means, squares, exposure, order } = cells;
  const width = order + 1;
  into.count = count;
  into.scatter.fill(0);
  if (exposure) into.exposure ??= new Float64Array(into.size.length);
  for (let cluster = 0; cluster < count; cluster++) {
    const [first, end, at, last] = [
      starts[cluster],
      starts[cluster + 1],
      cluster * width,
      (cluster + 1) * width ** 2 - 1,
    ];
    let [rows, time] = [0, 0];
    for (let a = 0; a < width; a++) into.means[at + a] = 0;
    // Measured from the first cell, so that a column that is constant in the cluster has no scatter at all.
    for (let cell = first; cell < end; cell++) {
      rows += size[cell];
      time += exposure ? size[cell] * exposure[cell] : 0;
      into.scatter[last] += squares[cell];
      for (let a = 0; a < width; a++)
        into.means[at + a] += size[cell] * (means[cell * width + a] - means[first * width + a]);
    }
    for (let a = 0; a < width; a++) into.means[at + a] = means[first * width + a] + into.means[at + a] / rows;
    for (let cell = first; cell < end && end > first + 1; cell++) {
      for (let a = 0; a < width; a++) {
        const weighted = size[cell] * (means[cell * width + a] - into.means[at + a]);
        for (let b = 0; b <= a && weighted !== 0; b++)
          into.scatter[(at + a) * width + b] += weighted * (means[cell * width + b] - into.means[at + b]);
      }
    }
    into.means[at + order] -= shift;
    into.starts[cluster + 1] = cluster + 1;
    into.size[cluster] = rows;
    into.squares[cluster] = into.scatter[last];
    if (into.exposure) into.exposure[cluster] = time / rows;
  }
}

/** Copies every cluster but one. */
export function copyCellsWithout(cells: ClusterCells, left: number, into: ClusterCells): void {
  const { count, starts, order } = cells;
  const copy = (from: Float64Array, to: Float64Array, start: number, end: number): void => {
    to.set(from);
    to.copyWithin(start, end);
  };
  const [first, end, width] = [starts[left], starts[left + 1], order + 1];
  copy(cells.size, into.size, first, end);
  copy(cells.squares, into.squares, first, end);
  copy(cells.means, into.means, first * width, end * width);
  copy(cells.scatter, into.scatter, left * width * width, (left + 1) * width * width);
  if (cells.exposure) copy(cells.exposure, (into.exposure ??= new Float64Array(into.size.length)), first, end);
  into.count = count - 1;
  for (let cluster = 0; cluster < count; cluster++)
    into.starts[cluster] = cluster <= left ? starts[cluster] : starts[cluster + 1] - (end - first);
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
