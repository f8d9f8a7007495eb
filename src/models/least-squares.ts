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
