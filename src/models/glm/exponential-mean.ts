import { stepWithHalving } from "../../numerics/step-halving.ts";
import { FitError } from "../../study/errors.ts";
import { ColumnRegression } from "../linear/least-squares.ts";
import { combine, innerProduct, type Columns } from "../../numerics/columns/arithmetic.ts";

/**
 * Weighted least squares of y on exp(x′b), by Gauss-Newton with step halving. This is not a regression of log y.
 * With μ = exp(x′b), each step is the regression of y/μ − 1 on x, weighted by wμ².
 * The first column is the intercept, and `singularMessage` gives the message for a singular one.
 */
export function fitExponentialMean(
  x: Columns,
  y: Float64Array,
  weights: Float64Array,
  singularMessage?: (column: number) => string,
): Float64Array {
  const regression = new ColumnRegression(x, singularMessage).weigh(weights);
  const average = innerProduct(x[0], y, weights) / innerProduct(x[0], x[0], weights);
  if (!(average > 0)) throw new FitError("A mean time cannot be fitted, as none of the times is above 0.");
  const [means, working, curvature] = [0, 1, 2].map(() => new Float64Array(y.length));
  const lossAt = (b: Float64Array): number => {
    combine(x, b, 0, means);
    let loss = 0;
    for (let row = 0; row < y.length; row++) {
      if (weights[row] > 0) loss += weights[row] * (y[row] - (means[row] = Math.exp(means[row]))) ** 2;
    }
    return loss;
  };
  const coefficients = new Float64Array(x.length).fill(Math.log(average), 0, 1);
  let loss = lossAt(coefficients);
  for (let iteration = 0; iteration < 200; iteration++) {
    for (let row = 0; row < y.length; row++) {
      if (weights[row] === 0) continue;
      working[row] = y[row] / Math.max(means[row], 1e-150) - 1;
      curvature[row] = weights[row] * means[row] ** 2;
    }
    const step = regression.weigh(curvature).fit(working);
    const before = loss;
    stepWithHalving(coefficients, step, () => (loss = lossAt(coefficients)) <= before);
    if (before - loss <= 1e-13 * before) return coefficients;
  }
  throw new FitError("The model of the mean time did not converge. Use fewer terms.");
}
