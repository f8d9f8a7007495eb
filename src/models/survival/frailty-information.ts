// The frailty model's whole penalised information, whose cost grows with the cube of the centres.
import { factorCholesky } from "../../numerics/cholesky.ts";
import { zeros } from "../../numerics/columns/zeros.ts";
import { solveUpper } from "../../numerics/triangular.ts";
import type { Stream } from "../../random/stream.ts";
import { FitError } from "../../study/errors.ts";
import { addSandwich, covarianceOf, inverseOf, type CausePair } from "./cause-pair.ts";
import type { CentreLikelihood } from "./centre-likelihood.ts";
import { infiniteFrailty } from "./frailty-steps.ts";

/** The Cholesky factor, over the first `size` parameters of one cause and then of the other. */
function factorOf(causes: readonly CentreLikelihood[], precision: CausePair, size: number): Float64Array {
  const order = 2 * size;
  const factor = zeros(order * order);
  causes.forEach((likelihood, cause) => {
    const { centres, coefficientInformation } = likelihood;
    const information = likelihood.centreInformation();
    for (let j = 0; j < size; j++) {
      const start = (cause * size + j) * order + cause * size;
      if (j >= centres) factor.set(coefficientInformation[j - centres], start);
      else {
        for (let k = 0; k <= j; k++) factor[start + k] = information[j * centres + k];
        factor[start + j] += precision[cause];
        if (cause === 1) factor[start - size + j] = precision[2];
      }
    }
  });
  if (!factorCholesky(factor, order)) throw new FitError(infiniteFrailty);
  return factor;
}

/** A column of the inverse of a lower triangular factor, from its diagonal down. */
function inverseColumn(factor: Float64Array, order: number, column: number, into: Float64Array): void {
  for (let row = column; row < order; row++) {
    const start = row * order;
    let even = row === column ? 1 : 0;
    let odd = 0;
    let k = column;
    for (; k + 1 < row; k += 2) {
      even -= factor[start + k] * into[k];
      odd -= factor[start + k + 1] * into[k + 1];
    }
    if (k < row) even -= factor[start + k] * into[k];
    into[row] = (even + odd) / factor[start + row];
  }
}

/** centres × P − PCP, where P is the effects' prior precision, and C their posterior covariance summed over centres. */
export function exactExpectedSquares(causes: readonly CentreLikelihood[], variances: Float64Array): CausePair {
  const { centres } = causes[0];
  const order = 2 * centres;
  const precision = inverseOf(covarianceOf(variances));
  const factor = factorOf(causes, precision, centres);
  const posterior = new Float64Array(3);
  const [first, second] = [zeros(order), zeros(order)];
  for (let j = 0; j < centres; j++) {
    inverseColumn(factor, order, j, first);
    inverseColumn(factor, order, centres + j, second);
    for (let k = j; k < order; k++) posterior[0] += first[k] * first[k];
    for (let k = centres + j; k < order; k++) {
      posterior[1] += second[k] * second[k];
      posterior[2] += first[k] * second[k];
    }
  }
  const expectedSquares = precision.map((entry) => centres * entry);
  addSandwich(expectedSquares, -1, precision, posterior);
  return expectedSquares;
}

/** Draws each cause's parameters from their normal approximation around a fit. */
export function parameterDrawer(
  causes: readonly CentreLikelihood[],
  variances: Float64Array,
): (stream: Stream) => Float64Array[] {
  const { size } = causes[0];
  const factor = factorOf(causes, inverseOf(covarianceOf(variances)), size);
  return (stream) => {
    const noise = Float64Array.from({ length: 2 * size }, () => stream.normal());
    solveUpper(factor, noise.length, noise);
    return causes.map(({ parameters }, cause) => parameters.map((value, j) => value + noise[cause * size + j]));
  };
}
