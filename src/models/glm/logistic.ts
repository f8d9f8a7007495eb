import { dot, factorCholesky, solveCholesky } from "../../numerics/cholesky.ts";
import { combine, type Columns } from "../../numerics/columns/arithmetic.ts";
import { ColumnStore } from "../../numerics/columns/column-store.ts";
import { copyOf, zeros } from "../../numerics/columns/zeros.ts";
import { FitError } from "../../study/errors.ts";
import { infiniteEstimates } from "./glm.ts";
import { crossProducts } from "../linear/least-squares.ts";
import { expit } from "./links.ts";
import { singularModel } from "../gee/sandwich.ts";

/** Logistic regression of a fixed 0/1 outcome on fixed columns, for many sets of weights. */
export class ColumnLogistic {
  readonly coefficients: Float64Array;
  private readonly factor: Float64Array;
  private readonly step: Float64Array;
  private start: { readonly coefficients: Float64Array; readonly chances: Float64Array } | undefined;

  constructor(
    private readonly columns: Columns,
    private readonly y: Float64Array,
  ) {
    this.coefficients = zeros(columns.length);
    this.step = zeros(columns.length);
    this.factor = zeros(columns.length ** 2);
  }

  /** Later fits, which are to resamples, start from this one and settle for chances within about 1e-4. */
  anchor(): void {
    this.start = {
      coefficients: copyOf(this.coefficients),
      chances: combine(this.columns, this.coefficients).map(expit),
    };
  }

  /**
   * Gives the fitted chance of every row, those of weight 0 too, by Newton's method. Its last step moves the chances
   * along their tangents, with an error below the step's square.
   */
  fit(weights?: Float64Array, into: Float64Array = zeros(this.y.length)): Float64Array {
    const { columns, coefficients, factor, step, start } = this;
    const order = columns.length;
    const store = new ColumnStore(this.y.length, order + 8);
    const [work, y, weight, predictor, chance, slope, curvature, zero] = [0, 1, 2, 3, 4, 5, 6, 7].map((k) => order + k);
    const predict = (column: number, multiples: Float64Array): void => {
      for (let j = 0; j < order; j++) store.addScaled(column, j === 0 ? zero : column, multiples[j], j);
    };
    store.putAll(columns);
    store.put(y, this.y);
    if (weights) store.put(weight, weights);
    store.fill(zero, 0);
    if (start) {
      coefficients.set(start.coefficients);
      store.put(chance, start.chances);
    } else {
      coefficients.fill(0);
      store.fill(chance, 0.5);
    }
    predict(predictor, coefficients);

    for (let round = 0; round < 30; round++) {
      store.addScaled(work, y, -1, chance);
      if (weights) store.multiply(work, work, weight);
      for (let j = 0; j < order; j++) step[j] = store.dot(j, work);
      store.multiply(slope, chance, chance);
      store.addScaled(slope, chance, -1, slope);
      if (weights) store.multiply(curvature, slope, weight);
      crossProducts(store, order, factor, weights ? curvature : slope);
      if (!factorCholesky(factor, order)) throw new FitError(singularModel);
      const gradient = round === 0 && !start && copyOf(step);
      solveCholesky(factor, order, step);
      if (gradient) {
        // From even chances the first step is a linear fit, which falls short of a logistic one. As in discriminant
        // analysis, it is divided by the share of the squares that it leaves, up to a limit that is safe for rare events.
        const total = weights ? 2 * store.dot(weight, chance) : this.y.length;
        const stretch = Math.min(1.6, 1 / Math.max(0, 1 - dot(gradient, step) / total));
        for (let j = 0; j < order; j++) step[j] *= stretch;
      }
      for (let j = 0; j < order; j++) coefficients[j] += step[j];
      predict(work, step);
      if (store.largest(work) < (start ? 0.04 : 1e-4) && (start || round > 0)) {
        store.multiply(work, work, slope);
        store.addScaled(chance, chance, 1, work);
        return store.take(chance, into);
      }
      store.addScaled(predictor, predictor, 1, work);
      store.expit(chance, predictor);
    }
    throw new FitError(infiniteEstimates);
  }
}
