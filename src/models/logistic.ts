import { FitError } from "../study/errors.ts";
import { infiniteEstimates } from "./glm.ts";
import { ColumnRegression, combine, innerProduct, type Columns } from "./least-squares.ts";

/** Logistic regression of a fixed 0/1 outcome on fixed columns, for many sets of weights, without allocating. */
export class ColumnLogistic {
  readonly coefficients: Float64Array;
  /** The fitted chance of every row, those of weight 0 too. */
  readonly chances: Float64Array;
  private readonly regression: ColumnRegression;
  private readonly curvature: Float64Array;
  private readonly work: Float64Array;
  private readonly step: Float64Array;
  private start: { readonly coefficients: Float64Array; readonly chances: Float64Array } | undefined;

  constructor(
    private readonly columns: Columns,
    private readonly y: Float64Array,
  ) {
    this.regression = new ColumnRegression(columns);
    [this.coefficients, this.step] = [0, 1].map(() => new Float64Array(columns.length));
    [this.chances, this.curvature, this.work] = [0, 1, 2].map(() => new Float64Array(y.length));
  }

  /** Later fits, which are to resamples, start from this one and settle for chances within about 1e-4. */
  anchor(): void {
    this.start = { coefficients: this.coefficients.slice(), chances: this.chances.slice() };
  }

  /** Newton's method. Its last step moves the chances along their tangents, with an error below the step's square. */
  fit(weights?: Float64Array): Float64Array {
    const { columns, coefficients, chances, curvature, work, step, start, y } = this;
    if (start) coefficients.set(start.coefficients);
    else coefficients.fill(0);
    if (start) chances.set(start.chances);
    else chances.fill(0.5);
    for (let round = 0; round < 30; round++) {
      for (let row = 0; row < y.length; row++) {
        const weight = weights ? weights[row] : 1;
        curvature[row] = weight * chances[row] * (1 - chances[row]);
        work[row] = weight * (y[row] - chances[row]);
      }
      for (let j = 0; j < step.length; j++) step[j] = innerProduct(columns[j], work);
      this.regression.weigh(curvature).solve(step);
      for (let j = 0; j < step.length; j++) coefficients[j] += step[j];
      combine(columns, step, 0, work);
      let largest = 0;
      for (let row = 0; row < y.length; row++) if (Math.abs(work[row]) > largest) largest = Math.abs(work[row]);
      if (largest < (start ? 0.04 : 1e-4)) {
        for (let row = 0; row < y.length; row++) chances[row] += chances[row] * (1 - chances[row]) * work[row];
        return chances;
      }
      combine(columns, coefficients, 0, work);
      for (let row = 0; row < y.length; row++) chances[row] = 1 / (1 + Math.exp(-work[row]));
    }
    throw new FitError(infiniteEstimates);
  }
}
