import { factorCholesky, solveCholesky } from "../../numerics/cholesky.ts";
import type { Columns } from "../../numerics/columns/arithmetic.ts";
import { zeros } from "../../numerics/columns/zeros.ts";
import { FitError } from "../../study/errors.ts";

export const capped = (step: number): number => Math.max(-1, Math.min(1, step));

/** The equations of one of the mixture's Newton steps, of which only the lower triangle is kept. */
export class Equations {
  readonly matrix: Float64Array;
  readonly step: Float64Array;

  constructor(private readonly order: number) {
    this.matrix = zeros(order * order);
    this.step = zeros(order);
  }

  /** Adds the regressors at one place in some columns, with their curvature and gradient. */
  add(x: Columns, at: number, curvature: number, gradient: number): void {
    const { matrix, step, order } = this;
    for (let j = 0; j < order; j++) {
      step[j] += gradient * x[j][at];
      for (let k = 0; k <= j; k++) matrix[j * order + k] += curvature * x[j][at] * x[k][at];
    }
  }

  /** Moves the coefficients by the solution, which stays in `step`. Gives its largest part. */
  move(coefficients: Float64Array): number {
    const { matrix, step, order } = this;
    if (!factorCholesky(matrix, order))
      throw new FitError(
        "The mixture model is singular: a term is constant, follows from the others, or fixes the cause.",
      );
    solveCholesky(matrix, order, step);
    let longest = 0;
    for (let j = 0; j < order; j++) {
      coefficients[j] += capped(step[j]);
      longest = Math.max(longest, Math.abs(step[j]));
    }
    return longest;
  }

  cleared(): this {
    for (let at = 0; at < this.matrix.length; at++) this.matrix[at] = 0;
    for (let j = 0; j < this.order; j++) this.step[j] = 0;
    return this;
  }
}
