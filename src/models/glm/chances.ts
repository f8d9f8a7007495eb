import { filled, type Columns } from "../../numerics/columns/arithmetic.ts";
import { zeros } from "../../numerics/columns/zeros.ts";
import { spreadOf, standardised } from "../../numerics/standardise.ts";
import { FitError } from "../../study/errors.ts";
import { Logistic } from "./logistic.ts";

/** The fitted chances of a logistic model with an intercept. Constant columns are left out. `what` names it in an error. */
export function logisticChances(x: Columns, y: Float64Array, what: string): Float64Array {
  const varying = x.flatMap((column) => {
    const spread = spreadOf(column);
    return spread.sd > 0 ? [standardised(column, spread)] : [];
  });
  try {
    return new Logistic([filled(zeros(y.length), 1), ...varying], y).fit();
  } catch (error) {
    throw error instanceof FitError ? new FitError(`The model for ${what} cannot be fitted. ${error.message}`) : error;
  }
}
