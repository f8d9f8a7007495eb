import { dot, factorCholesky, solveCholesky } from "../numerics/cholesky.ts";
import { FitError, InputError } from "../study/errors.ts";

/** Estimating equations at their solution, split by independent unit (a cluster or a person). */
export interface UnitEquations {
  /** The units in use; the arrays may have room for more. */
  count: number;
  /** The number of coefficients. */
  readonly order: number;
  /** Each unit's symmetric order × order information, one after another. Only lower triangles are read. */
  readonly information: Float64Array;
  /** Each unit's score, one after another. */
  readonly scores: Float64Array;
}

export function allocateEquations(capacity: number, order: number): UnitEquations {
  if (capacity * order * order > 2e8) {
    const message = `${capacity} units with ${order} coefficients are past the limit of 200 million for units × coefficients². Use fewer covariates.`;
    throw new InputError({ message });
  }
  return {
    count: 0,
    order,
    information: new Float64Array(capacity * order * order),
    scores: new Float64Array(capacity * order),
  };
}

/** `robust` is the plain sandwich (CR0); `md` has Mancl and DeRouen's correction for leverage (CR3). */
export type SandwichKind = "robust" | "md";

export const singularModel = "The model is singular: a term is constant, or follows from the others.";

/** Sandwich variances, through each unit's influence on the coefficients. Reuses its buffers between fits. */
export class Sandwich {
  /** Each unit's influence, one after another. Their outer products sum to the covariance. */
  readonly influences: Float64Array;
  private readonly total: Float64Array;
  private readonly factor: Float64Array;

  constructor(private readonly equations: UnitEquations) {
    this.influences = new Float64Array(equations.scores.length);
    this.total = new Float64Array(equations.order ** 2);
    this.factor = new Float64Array(equations.order ** 2);
  }

  /** Fills `influences` from the equations as they now stand. */
  update(kind: SandwichKind): void {
    const { total, factor, influences } = this;
    const { count, order, information, scores } = this.equations;
    const area = order * order;
    total.fill(0);
    for (let unit = 0; unit < count; unit++) {
      for (let entry = 0; entry < area; entry++) total[entry] += information[unit * area + entry];
    }
    factor.set(total);
    if (!factorCholesky(factor, order)) throw new FitError(singularModel);
    influences.set(scores);

    for (let unit = 0; unit < count; unit++) {
      if (kind === "md") this.factorWithout(unit);
      solveCholesky(factor, order, influences, unit * order);
    }
  }

  private factorWithout(unit: number): void {
    const { total, factor } = this;
    const { order, information } = this.equations;
    const area = order * order;
    for (let entry = 0; entry < area; entry++) factor[entry] = total[entry] - information[unit * area + entry];
    let isRegular = factorCholesky(factor, order);
    // Judged against the whole information too, since the subtraction can leave only rounding error on the diagonal.
    for (let entry = 0; entry < area; entry += order + 1) isRegular &&= factor[entry] ** 2 > 1e-11 * total[entry];
    if (!isRegular) {
      throw new FitError('One cluster or person alone determines a coefficient, so the "md" variance does not exist.');
    }
  }

  /** The variance of a linear combination of the coefficients. */
  variance(contrast: ArrayLike<number>): number {
    const { count, order } = this.equations;
    let total = 0;
    for (let unit = 0; unit < count; unit++) total += dot(contrast, this.influences, unit * order) ** 2;
    return total;
  }
}
