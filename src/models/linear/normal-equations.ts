import { factorCholesky, solveCholesky } from "../../numerics/cholesky.ts";
import { FitError } from "../../study/errors.ts";

export const singularModel = "The model is singular: a term is constant, or follows from the others.";

/** Solves X′WX β = X′Wy in place: the matrix's lower triangle becomes its Cholesky factor, and the right side β. */
export function solveNormalEquations(matrix: Float64Array, rightSide: Float64Array): void {
  if (!factorCholesky(matrix, rightSide.length)) throw new FitError(singularModel);
  solveCholesky(matrix, rightSide.length, rightSide);
}
