import { dot, factorCholesky, solveCholesky } from "../numerics/cholesky.ts";
import { FitError } from "../study/errors.ts";
import { singularModel } from "./sandwich.ts";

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
  const factor = new Float64Array(columns * columns);
  const coefficients = new Float64Array(columns);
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
  into = new Float64Array(x.rows),
): Float64Array {
  for (let row = 0; row < x.rows; row++) into[row] = dot(coefficients, x.values, row * x.columns);
  return into;
}

/** A model matrix as its columns, which suits models that share columns or have few. */
export type Columns = readonly Float64Array[];

export function toModelMatrix(x: Columns): ModelMatrix {
  const [rows, columns] = [x[0].length, x.length];
  const values = new Float64Array(rows * columns);
  for (let j = 0; j < columns; j++) for (let row = 0; row < rows; row++) values[row * columns + j] = x[j][row];
  return { rows, columns, values };
}

/** The sum of first × second, weighted if there are weights. */
export function innerProduct(first: Float64Array, second: Float64Array, weights?: Float64Array): number {
  // Four sums at a time, so that each addition need not wait for the last.
  const rows = first.length;
  let total = 0;
  let row = 0;
  if (weights) {
    for (; row + 3 < rows; row += 4) {
      total +=
        weights[row] * first[row] * second[row] +
        weights[row + 1] * first[row + 1] * second[row + 1] +
        (weights[row + 2] * first[row + 2] * second[row + 2] + weights[row + 3] * first[row + 3] * second[row + 3]);
    }
    for (; row < rows; row++) total += weights[row] * first[row] * second[row];
  } else {
    for (; row + 3 < rows; row += 4) {
      total +=
        first[row] * second[row] +
        first[row + 1] * second[row + 1] +
        (first[row + 2] * second[row + 2] + first[row + 3] * second[row + 3]);
    }
    for (; row < rows; row++) total += first[row] * second[row];
  }
  return total;
}

/** The columns, each times its coefficient, summed. The coefficients start at `offset`. */
export function combine(
  x: Columns,
  coefficients: ArrayLike<number>,
  offset = 0,
  into: Float64Array = new Float64Array(x[0].length),
): Float64Array {
  const rows = into.length;
  // Three columns to a pass, which saves most of the reading and writing of the sums.
  for (let j = 0; j < x.length; j += 3) {
    const first = x[j];
    const second = j + 1 < x.length ? x[j + 1] : first;
    const third = j + 2 < x.length ? x[j + 2] : first;
    const a = coefficients[offset + j];
    const b = j + 1 < x.length ? coefficients[offset + j + 1] : 0;
    const c = j + 2 < x.length ? coefficients[offset + j + 2] : 0;
    if (j === 0) for (let row = 0; row < rows; row++) into[row] = a * first[row] + b * second[row] + c * third[row];
    else for (let row = 0; row < rows; row++) into[row] = into[row] + a * first[row] + b * second[row] + c * third[row];
  }
  return into;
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
    this.coefficients = new Float64Array(columns.length);
    this.factor = new Float64Array(columns.length ** 2);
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
    for (let j = 0; j < columns.length; j++) coefficients[j] = innerProduct(columns[j], y, weights);
    return this.solve(coefficients);
  }

  /** Overwrites a vector with (X′WX)⁻¹ times it. */
  solve(vector: Float64Array): Float64Array {
    solveCholesky(this.factor, this.columns.length, vector);
    return vector;
  }

  private factorFirst(order: number): boolean {
    const { columns, factor, weights } = this;
    for (let j = 0; j < order; j++) {
      for (let k = 0; k <= j; k++) factor[j * order + k] = innerProduct(columns[j], columns[k], weights);
    }
    return factorCholesky(factor, order);
  }
}
