// Linear classifiers that minimise Σ weight × loss(label × x′b) + (penalty / 2) × |b without its intercept|².
import { factorCholesky, solveCholesky } from "../../numerics/cholesky.ts";
import { FitError } from "../../study/errors.ts";
import { expit } from "../glm/glm.ts";
import { combine, innerProduct, type Columns } from "../../numerics/columns/arithmetic.ts";

export interface Classification {
  /** The first column is the intercept. */
  readonly columns: Columns;
  /** ±1, and both must occur. */
  readonly labels: Float64Array;
  /** Above 0. */
  readonly weights: Float64Array;
  readonly penalty: number;
}

const unsettled =
  "The classifier did not converge. Bring the tailoring variables to similar scales, or raise `penalty`.";

const softPlus = (x: number): number => Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)));

/** The loss log(1 + e⁻ᵘ), by Newton's method with step halving. */
export function fitLogisticClassifier({ columns, labels, weights, penalty }: Classification): Float64Array {
  const order = columns.length;
  const objective = (b: Float64Array): number =>
    innerProduct(
      weights,
      combine(columns, b).map((score, row) => softPlus(-labels[row] * score)),
    ) +
    (penalty / 2) * innerProduct(b.subarray(1), b.subarray(1));
  let coefficients = new Float64Array(order);
  let value = objective(coefficients);
  for (let iteration = 0; iteration < 200; iteration++) {
    const wrong = combine(columns, coefficients).map((score, row) => expit(-labels[row] * score));
    const pulls = wrong.map((chance, row) => weights[row] * labels[row] * chance);
    const curvature = wrong.map((chance, row) => weights[row] * chance * (1 - chance));
    const descent = coefficients.map((b, j) => innerProduct(columns[j], pulls) - (j > 0 ? penalty * b : 0));
    const hessian = new Float64Array(order * order);
    for (let j = 0; j < order; j++) {
      for (let k = 0; k <= j; k++)
        hessian[j * order + k] = innerProduct(columns[j], columns[k], curvature) + (j > 0 && j === k ? penalty : 0);
    }
    if (!factorCholesky(hessian, order)) break;
    const step = descent.slice();
    solveCholesky(hessian, order, step);
    const from = coefficients;
    const along = (length: number): Float64Array<ArrayBuffer> => from.map((b, j) => b + length * step[j]);
    if (innerProduct(step, descent) <= 1e-13 * value) return along(1);
    let length = 1;
    while (objective(along(length)) > value && length > 1e-9) length /= 2;
    value = objective((coefficients = along(length)));
  }
  throw new FitError(unsettled);
}

/** The loss max(0, 1 − u), by sequential minimal optimisation of the dual, with second-order choice of the pair. */
export function fitHingeClassifier({ columns, labels, weights, penalty }: Classification): Float64Array {
  const rows = labels.length;
  const features = columns.slice(1);
  const slopes = new Float64Array(features.length);
  // Each multiplier is kept times its label, between these bounds. `gaps` holds label − x′slopes.
  const signed = new Float64Array(rows);
  const lowest = weights.map((weight, row) => Math.min(0, (labels[row] * weight) / penalty));
  const highest = weights.map((weight, row) => Math.max(0, (labels[row] * weight) / penalty));
  const gaps = labels.slice();
  const distances = new Float64Array(rows);

  for (let work = 0; work < 4e9; work += 200 + rows * columns.length) {
    let [up, top, bottom] = [-1, -Infinity, Infinity];
    for (let row = 0; row < rows; row++) {
      if (signed[row] < highest[row] && gaps[row] > top) top = gaps[(up = row)];
      if (signed[row] > lowest[row] && gaps[row] < bottom) bottom = gaps[row];
    }
    if (top - bottom < 1e-6) return Float64Array.of((top + bottom) / 2, ...slopes);

    distances.fill(1e-12);
    for (const feature of features)
      for (let row = 0; row < rows; row++) distances[row] += (feature[row] - feature[up]) ** 2;
    let [down, largestGain] = [-1, -1];
    for (let row = 0; row < rows; row++) {
      if (signed[row] <= lowest[row] || gaps[row] >= top) continue;
      const gain = (top - gaps[row]) ** 2 / distances[row];
      if (gain > largestGain) [down, largestGain] = [row, gain];
    }
    const [headroom, legroom] = [highest[up] - signed[up], signed[down] - lowest[down]];
    const step = Math.min((top - gaps[down]) / distances[down], headroom, legroom);
    signed[up] = step === headroom ? highest[up] : signed[up] + step;
    signed[down] = step === legroom ? lowest[down] : signed[down] - step;
    features.forEach((feature, j) => {
      const change = step * (feature[up] - feature[down]);
      slopes[j] += change;
      for (let row = 0; row < rows; row++) gaps[row] -= change * feature[row];
    });
  }
  throw new FitError(unsettled);
}
