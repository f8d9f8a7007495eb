// Linear classifiers that minimise Σ weight × loss(label × x′b) + (penalty / 2) × |b without its intercept|².
import type { Columns } from "../../numerics/columns/arithmetic.ts";
import { FitError } from "../../study/errors.ts";
import { RidgeLogistic } from "../glm/ridge-logistic.ts";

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

/** The loss log(1 + e⁻ᵘ), which makes it a penalised logistic regression. */
export function fitLogisticClassifier({ columns, labels, weights, penalty }: Classification): Float64Array {
  // With the columns times −label, the model is of being misclassified, which is 0 in every row. Chances near 0 keep
  // digits that those near 1 would lose.
  const signed = columns.map((column) => column.map((value, row) => -labels[row] * value));
  const model = new RidgeLogistic(signed, new Float64Array(labels.length), penalty);
  try {
    model.fit(weights);
  } catch (error) {
    throw error instanceof FitError ? new FitError(unsettled) : error;
  }
  return model.coefficients;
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
