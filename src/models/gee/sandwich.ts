import { dot, factorCholesky, solveCholesky } from "../../numerics/cholesky.ts";
import { solveLower, solveUpper } from "../../numerics/triangular.ts";
import { symmetricEigen } from "../../numerics/eigen.ts";
import { FitError, InputError } from "../../study/errors.ts";
import { singularModel } from "../linear/normal-equations.ts";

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
  /** How many units each stands for, if not one. Only `gather`, `update` and `variance` allow for it. */
  copies?: Float64Array;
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

/**
 * `robust` is the plain sandwich (CR0). The others correct each unit's score for its leverage: `md` is Mancl and
 * DeRouen's (CR3), `kc` Kauermann and Carroll's, and `fg` Fay and Graubard's, which depends on how columns are coded.
 */
export type SandwichKind = "robust" | "md" | "kc" | "fg";

export const soleUnit = (kind: string): FitError =>
  new FitError(`One cluster or person alone determines a coefficient, so the "${kind}" variance does not exist.`);

/** What Morel, Bokossa and Neerchal multiply the sandwich by, and the share of the model-based variance that they add. */
export const mbnFactors = (rows: number, units: number, order: number): { inflation: number; share: number } => ({
  inflation: ((rows - 1) / (rows - order)) * (units / (units - 1)),
  share: units > 3 * order ? order / (units - order) : 0.5,
});

/** What Fay and Graubard divide an element of a score by. */
export const fgDivisor = (leverage: number): number => Math.sqrt(1 - Math.min(0.75, leverage));

/**
 * The sandwich A⁻¹(Σ UᵢUᵢ′)A⁻¹, where unit i has the score Uᵢ and the information Aᵢ, and A = Σ Aᵢ. It is held as each
 * unit's influence on the coefficients, A⁻¹Uᵢ. Reuses its buffers between fits.
 */
export class Sandwich {
  /** Each unit's influence, one after another. Their outer products sum to the covariance. */
  readonly influences: Float64Array;
  private readonly total: Float64Array;
  /** The Cholesky factor of `total`. */
  private readonly factor: Float64Array;
  private readonly work: Float64Array;
  private readonly vector: Float64Array;

  constructor(private readonly equations: UnitEquations) {
    this.influences = new Float64Array(equations.scores.length);
    this.total = new Float64Array(equations.order ** 2);
    this.factor = new Float64Array(equations.order ** 2);
    this.work = new Float64Array(equations.order ** 2);
    this.vector = new Float64Array(equations.order);
  }

  /** Sums and factors the information as it now stands. `update` does so too. */
  gather(): void {
    const { total, factor } = this;
    const { count, order, information, copies } = this.equations;
    const area = order * order;
    total.fill(0);
    for (let unit = 0; unit < count; unit++) {
      const times = copies ? copies[unit] : 1;
      for (let j = 0; j < order; j++) {
        for (let entry = j * order; entry <= j * order + j; entry++)
          total[entry] += times * information[unit * area + entry];
      }
    }
    factor.set(total);
    if (!factorCholesky(factor, order)) throw new FitError(singularModel);
  }

  /** Multiplies a vector, in place, by the inverse of the information that was last gathered. */
  solve(vector: Float64Array, offset = 0): void {
    solveCholesky(this.factor, this.equations.order, vector, offset);
  }

  /** Fills `influences` from the equations as they now stand. `name` is what the user calls this variance. */
  update(kind: SandwichKind, name: string = kind): void {
    const { influences } = this;
    const { count, order, scores, copies } = this.equations;
    this.gather();
    for (let entry = 0; entry < count * order; entry++) influences[entry] = scores[entry];
    for (let unit = 0; unit < count; unit++) {
      if (kind === "robust") this.solve(influences, unit * order);
      else if (kind === "fg") this.correctByDiagonal(unit);
      else if (!(kind === "md" ? this.correctByDeletion(unit) : this.correctByRoot(unit))) throw soleUnit(name);
      for (let k = 0; copies && k < order; k++) influences[unit * order + k] *= Math.sqrt(copies[unit]);
    }
  }

  /** The variance of a linear combination of the coefficients. */
  variance(contrast: ArrayLike<number>): number {
    const { count, order } = this.equations;
    let total = 0;
    for (let unit = 0; unit < count; unit++) total += dot(contrast, this.influences, unit * order) ** 2;
    return total;
  }

  /** The model-based variance for a scale of 1, from the information that was last gathered. */
  modelVariance(contrast: ArrayLike<number>): number {
    this.vector.set(contrast);
    this.solve(this.vector);
    return dot(this.vector, contrast);
  }

  /** The sum over units of the plain influence times the `md` one: Kauermann and Carroll's idea without a matrix root. */
  productVariance(contrast: ArrayLike<number>): number {
    const { count, order, scores } = this.equations;
    this.update("md", "kc-product");
    this.vector.set(contrast);
    this.solve(this.vector);
    let total = 0;
    for (let unit = 0; unit < count; unit++) {
      total += dot(this.vector, scores, unit * order) * dot(contrast, this.influences, unit * order);
    }
    return total;
  }

  /** Morel, Bokossa and Neerchal's variance, for a fit to `rows` rows whose model-based variance has this `scale`. */
  mbnVariance(contrast: ArrayLike<number>, rows: number, scale: number): number {
    const { count, order, scores } = this.equations;
    this.update("robust");
    let trace = 0;
    for (let entry = 0; entry < count * order; entry++) trace += (scores[entry] * this.influences[entry]) / scale;
    const { inflation, share } = mbnFactors(rows, count, order);
    return (
      inflation * this.variance(contrast) + share * Math.max(1, trace / order) * scale * this.modelVariance(contrast)
    );
  }

  /** Mancl and DeRouen's influence, (A − Aᵢ)⁻¹Uᵢ. */
  private correctByDeletion(unit: number): boolean {
    const { total, work } = this;
    const { order, information } = this.equations;
    const area = order * order;
    for (let j = 0; j < order; j++) {
      for (let entry = j * order; entry <= j * order + j; entry++)
        work[entry] = total[entry] - information[unit * area + entry];
    }
    let isRegular = factorCholesky(work, order);
    // Pivots are also compared with the whole information, since the subtraction can leave only rounding error on the diagonal.
    for (let entry = 0; entry < area; entry += order + 1) isRegular &&= work[entry] ** 2 > 1e-11 * total[entry];
    if (isRegular) solveCholesky(work, order, this.influences, unit * order);
    return isRegular;
  }

  /** Fay and Graubard's: each element of Uᵢ is divided by √(1 − h), with h from the diagonal of AᵢA⁻¹. */
  private correctByDiagonal(unit: number): void {
    const { work, influences } = this;
    const { order } = this.equations;
    this.copyInformation(unit);
    for (let row = 0; row < order; row++) {
      this.solve(work, row * order);
      influences[unit * order + row] /= fgDivisor(work[row * order + row]);
    }
    this.solve(influences, unit * order);
  }

  /** Kauermann and Carroll's, A⁻¹(I − AᵢA⁻¹)^(−½)Uᵢ. With A = LL′, the root comes from the symmetric L⁻¹AᵢL⁻ᵀ. */
  private correctByRoot(unit: number): boolean {
    const { work, factor, influences, vector } = this;
    const { order } = this.equations;
    const start = unit * order;
    this.copyInformation(unit);
    for (let row = 0; row < order; row++) solveLower(factor, order, work, row * order);
    for (let column = 0; column < order; column++) solveLower(factor, order, work, column, order);
    if (order === 2) return this.correctPairByRoot(start);
    const { values, vectors } = symmetricEigen(work, order);
    if (values[0] > 1 - 1e-10) return false;

    solveLower(factor, order, influences, start);
    for (let k = 0; k < order; k++) vector[k] = influences[start + k];
    influences.fill(0, start, start + order);
    for (let rank = 0; rank < order; rank++) {
      const along = dot(vector, vectors, rank * order) / Math.sqrt(1 - values[rank]);
      for (let k = 0; k < order; k++) influences[start + k] += along * vectors[rank * order + k];
    }
    solveUpper(factor, order, influences, start);
    return true;
  }

  /** The root of a 2 × 2 matrix M is (M + sI)/√(trace + 2s), where s is the root of its determinant. */
  private correctPairByRoot(start: number): boolean {
    const { work, factor, influences } = this;
    const [a, b, d] = [1 - work[0], -work[2], 1 - work[3]];
    if (!(a * d - b * b > 1e-10)) return false;
    const s = Math.sqrt(a * d - b * b);
    const scale = 1 / (s * Math.sqrt(a + d + 2 * s));
    solveLower(factor, 2, influences, start);
    const [first, second] = [influences[start], influences[start + 1]];
    influences[start] = scale * ((d + s) * first - b * second);
    influences[start + 1] = scale * ((a + s) * second - b * first);
    solveUpper(factor, 2, influences, start);
    return true;
  }

  /** Puts both triangles of a unit's information in `work`. */
  private copyInformation(unit: number): void {
    const { order, information } = this.equations;
    for (let j = 0; j < order; j++) {
      for (let k = 0; k <= j; k++) {
        this.work[j * order + k] = this.work[k * order + j] = information[(unit * order + j) * order + k];
      }
    }
  }
}
