import { spreadOf, standardised } from "../numerics/standardise.ts";
import { FitError } from "../study/errors.ts";
import { families, fitGlm } from "./glm.ts";
import { toModelMatrix } from "./least-squares.ts";
import type { Columns } from "../numerics/columns/arithmetic.ts";

/** The fitted chances of a logistic model with an intercept. Constant columns are left out. `what` names it in an error. */
export function logisticChances(x: Columns, y: Float64Array, what: string): Float64Array {
  const varying = x.flatMap((column) => {
    const spread = spreadOf(column);
    return spread.sd > 0 ? [standardised(column, spread)] : [];
  });
  try {
    return fitGlm(toModelMatrix([new Float64Array(y.length).fill(1), ...varying]), y, families.binomial).means;
  } catch (error) {
    throw error instanceof FitError ? new FitError(`The model for ${what} cannot be fitted. ${error.message}`) : error;
  }
}
