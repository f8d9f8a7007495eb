import { dot, factorCholesky, solveCholesky } from "../../numerics/cholesky.ts";
import type { Columns } from "../../numerics/columns/arithmetic.ts";
import { ColumnStore } from "../../numerics/columns/column-store.ts";
import { zeros } from "../../numerics/columns/zeros.ts";
import { FitError } from "../../study/errors.ts";
import { singularModel } from "../gee/sandwich.ts";

/** A model matrix in row order. Any intercept is one of its columns. */
export interface ModelMatrix {
  readonly rows: number;
  readonly columns: number;
  readonly values: Float64Array;
}

export interface LeastSquaresFit {
  readonly coefficients: Float64Array;
  /** The Cholesky factor of X′WX. */
  readonly factor: Float64Array;
}

/** Weighted least squares by the normal equations. Centre a covariate whose mean dwarfs its spread. */
export function fitLeastSquares(x: ModelMatrix, y: Float64Array, weights?: Float64Array): LeastSquaresFit {
  const { rows, columns, values } = x;
  const factor = zeros(columns * columns);
  const coefficients = zeros(columns);
  for (let row = 0; row < rows; row++) {
    const weight = weights ? weights[row] : 1;
    if (weight === 0) continue;
    const start = row * columns;
    for (let j = 0; j < columns; j++) {
      const weighted = weight * values[start + j];
      coefficients[j] += weighted * y[row];
      for (let k = 0; k <= j; k++) factor[j * columns + k] += weighted * values[start + k];
    }
  }
  if (!factorCholesky(factor, columns)) throw new FitError(singularModel);
  solveCholesky(factor, columns, coefficients);
  return { coefficients, factor };
}

export function linearPredictor(
  x: ModelMatrix,
  coefficients: Float64Array,
  into: Float64Array = zeros(x.rows),
): Float64Array {
  for (let row = 0; row < x.rows; row++) into[row] = dot(coefficients, x.values, row * x.columns);
  return into;
}

export function toModelMatrix(x: Columns): ModelMatrix {
  const [rows, columns] = [x[0].length, x.length];
  const values = zeros(rows * columns);
  for (let j = 0; j < columns; j++) for (let row = 0; row < rows; row++) values[row * columns + j] = x[j][row];
  return { rows, columns, values };
}

/** Writes the lower triangle of X′WX, where X is a store's first `order` columns. The column after them is overwritten. */
export function crossProducts(store: ColumnStore, order: number, into: Float64Array, weights?: number): void {
  for (let j = 0; j < order; j++) {
    if (weights !== undefined) store.multiply(order, j, weights);
    for (let k = 0; k <= j; k++) into[j * order + k] = store.dot(weights === undefined ? j : order, k);
  }
}

/** Weighted least squares on fixed columns, for many sets of weights or outcomes, without allocating. */
export class ColumnRegression {
  readonly coefficients: Float64Array;
  private readonly factor: Float64Array;
  private weights: Float64Array | undefined;

  /** `complaint` words the error for a column that the ones before it determine. */
  constructor(
    readonly columns: Columns,
    private readonly complaint: (column: number) => string = () => singularModel,
  ) {
    this.coefficients = zeros(columns.length);
    this.factor = zeros(columns.length ** 2);
  }

  /** Factors X′WX. It must come before `fit` and `solve`. */
  weigh(weights?: Float64Array): this {
    this.weights = weights;
    if (this.factorFirst(this.columns.length)) return this;
    let order = 1;
    while (this.factorFirst(order)) order++;
    throw new FitError(this.complaint(order - 1));
  }

  /** The coefficients for an outcome. The next fit overwrites them. */
  fit(y: Float64Array): Float64Array {
    const { columns, coefficients, weights } = this;
    const store = new ColumnStore(y.length, 2);
    store.put(0, y);
    if (weights) {
      store.put(1, weights);
      store.multiply(0, 0, 1);
    }
    for (let j = 0; j < columns.length; j++) {
      store.put(1, columns[j]);
      coefficients[j] = store.dot(0, 1);
    }
    return this.solve(coefficients);
  }

  /** Overwrites a vector with (X′WX)⁻¹ times it. */
  solve(vector: Float64Array): Float64Array {
    solveCholesky(this.factor, this.columns.length, vector);
    return vector;
  }

  private factorFirst(order: number): boolean {
    const { columns, factor, weights } = this;
    const store = new ColumnStore(columns[0].length, columns.length + 2);
    store.putAll(columns);
    if (weights) store.put(columns.length + 1, weights);
    crossProducts(store, order, factor, weights && columns.length + 1);
    return factorCholesky(factor, order);
  }
}
