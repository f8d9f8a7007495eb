// Weighted least squares by the normal equations, X′WX β = X′Wy, which are solved through a Cholesky factor.
import { dot, factorCholesky, solveCholesky } from "../../numerics/cholesky.ts";
import { crossProduct, transposeTimes, type Columns } from "../../numerics/columns/arithmetic.ts";
import { zeros } from "../../numerics/columns/zeros.ts";
import { FitError } from "../../study/errors.ts";
import { singularModel, solveNormalEquations } from "./normal-equations.ts";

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

/** For a matrix in row order. Centre a covariate whose mean dwarfs its spread. */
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
  solveNormalEquations(factor, coefficients);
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

/** Weighted least squares on fixed columns, for many sets of weights or outcomes, without allocating. */
export class ColumnRegression {
  readonly coefficients: Float64Array;
  private readonly factor: Float64Array;
  private weights: Float64Array | undefined;

  /** `singularMessage` gives the message for a column that the ones before it determine. */
  constructor(
    readonly columns: Columns,
    private readonly singularMessage: (column: number) => string = () => singularModel,
  ) {
    this.coefficients = zeros(columns.length);
    this.factor = zeros(columns.length ** 2);
  }

  /** Factors X′WX. It must come before `fit` and `solve`. */
  weigh(weights?: Float64Array): this {
    this.weights = weights;
    if (this.isRegular(this.columns)) return this;
    let order = 1;
    while (this.isRegular(this.columns.slice(0, order))) order++;
    throw new FitError(this.singularMessage(order - 1));
  }

  /** β = (X′WX)⁻¹X′Wy. The next fit overwrites them. */
  fit(y: Float64Array): Float64Array {
    return this.solve(transposeTimes(this.columns, y, this.weights, this.coefficients));
  }

  /** Overwrites a vector with (X′WX)⁻¹ times it. */
  solve(vector: Float64Array): Float64Array {
    solveCholesky(this.factor, this.columns.length, vector);
    return vector;
  }

  private isRegular(columns: Columns): boolean {
    return factorCholesky(crossProduct(columns, this.weights, this.factor), columns.length);
  }
}
