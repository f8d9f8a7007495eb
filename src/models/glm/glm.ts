// Generalised linear models by iteratively reweighted least squares, the method of R's `glm`. With the predictor
// η = Xβ, the mean μ = g⁻¹(η), its slope μ′ = dμ/dη, the variance function V and case weights w, each iteration solves
//
//   X′WX β = X′Wz,   where W = w μ′²/V(μ) and z = η + (y − μ)/μ′.
import { factorCholesky, solveCholesky } from "../../numerics/cholesky.ts";
import type { Columns } from "../../numerics/columns/arithmetic.ts";
import { StoredMatrix } from "../../numerics/columns/stored-matrix.ts";
import { zeros } from "../../numerics/columns/zeros.ts";
import { sum } from "../../numerics/sums.ts";
import { FitError } from "../../study/errors.ts";
import { singularModel } from "../linear/normal-equations.ts";
import { infiniteEstimates, type Family } from "./families.ts";

export interface GlmOptions {
  /** Where only the fitted means are wanted. They have a limit even when a coefficient is infinite. */
  readonly mayDiverge?: boolean;
}

/** A fit in progress. Each vector has an entry for each row. */
export interface GlmState {
  readonly X: StoredMatrix;
  readonly caseWeights: Float64Array | undefined;
  /** η and μ. */
  readonly predictor: Float64Array;
  readonly means: Float64Array;
  /** W and Wz. */
  readonly weights: Float64Array;
  readonly weightedResponse: Float64Array;
  /** Xβ for the newest coefficients. */
  readonly nextPredictor: Float64Array;
}

/** One model of one outcome, which may be fitted with many sets of case weights. */
export class Glm {
  readonly coefficients: Float64Array;
  iterations = 0;
  /** The fit stops when no row's predictor changes by this much. */
  protected tolerance = 1e-8;
  protected mostIterations = 30;
  /** The lower triangle of X′WX, and X′Wz. */
  protected readonly information: Float64Array;
  protected readonly rightSide: Float64Array;
  private readonly mayDiverge: boolean;

  constructor(
    protected readonly columns: Columns,
    protected readonly y: Float64Array,
    private readonly family: Family,
    { mayDiverge = false }: GlmOptions = {},
  ) {
    this.coefficients = zeros(columns.length);
    this.information = zeros(columns.length ** 2);
    this.rightSide = zeros(columns.length);
    this.mayDiverge = mayDiverge;
    // With a canonical link this is Newton's method, whose error is about the square of its last step.
    if (mayDiverge) [this.mostIterations, this.tolerance] = [20, family.slope ? 1e-5 : 1e-3];
  }

  /** Gives the fitted mean of every row, those of weight 0 too. */
  fit(caseWeights?: Float64Array, into: Float64Array = zeros(this.y.length)): Float64Array {
    const X = new StoredMatrix(this.columns, this.y.length, 5);
    const [predictor, means, weights, weightedResponse, nextPredictor] = [0, 1, 2, 3, 4].map(() => X.vector());
    const state = { X, caseWeights, predictor, means, weights, weightedResponse, nextPredictor };
    this.start(state);
    let hasConverged = false;
    for (this.iterations = 0; !hasConverged && this.iterations < this.mostIterations; this.iterations++) {
      this.linearise(state);
      X.crossProduct(weights, this.information);
      X.transposeTimes(weightedResponse, this.rightSide);
      if (!this.solve(state)) {
        if (this.iterations === 0) throw new FitError(singularModel);
        // A model that was regular at the start turns singular only as fitted means approach their bounds.
        break;
      }
      X.times(this.coefficients, nextPredictor);
      hasConverged = X.largestDifference(nextPredictor, predictor) < this.tolerance;
      this.updateMeans(state, hasConverged);
      predictor.set(nextPredictor);
    }
    if (!(hasConverged || this.mayDiverge) || !this.coefficients.every(Number.isFinite))
      throw new FitError(infiniteEstimates);
    into.set(means);
    return into;
  }

  /** Sets the first η and μ. */
  protected start({ predictor, means }: GlmState): void {
    const { y, family } = this;
    if (this.mayDiverge) {
      // A working model is often weak, so the common mean is the nearer start.
      const total = sum(y);
      means.fill((total + family.start(total / y.length)) / (y.length + 1));
      predictor.fill(family.link(means[0]));
    } else {
      for (let row = 0; row < y.length; row++) predictor[row] = family.link((means[row] = family.start(y[row])));
    }
  }

  /** Sets W and Wz from η and μ. */
  protected linearise({ caseWeights, predictor, means, weights, weightedResponse }: GlmState): void {
    const { y, family } = this;
    for (let row = 0; row < y.length; row++) {
      const w = caseWeights ? caseWeights[row] : 1;
      if (w === 0) continue;
      const variance = Math.max(family.variance(means[row]), 1e-300);
      const slope = family.slope ? family.slope(predictor[row]) : variance;
      weights[row] = w * slope * (slope / variance);
      weightedResponse[row] = weights[row] * (predictor[row] + (y[row] - means[row]) / slope);
    }
  }

  /** β = (X′WX)⁻¹X′Wz. False, with β as it was, if the matrix is singular. */
  protected solve(_state: GlmState): boolean {
    const { coefficients, information, rightSide } = this;
    if (!factorCholesky(information, coefficients.length)) return false;
    coefficients.set(rightSide);
    solveCholesky(information, coefficients.length, coefficients);
    return true;
  }

  /** Sets μ from the next η. */
  protected updateMeans({ nextPredictor, means }: GlmState, _isLast: boolean): void {
    for (let row = 0; row < means.length; row++) means[row] = this.family.mean(nextPredictor[row]);
  }
}

export interface GlmFit {
  readonly coefficients: Float64Array;
  readonly means: Float64Array;
  readonly iterations: number;
}

/** Maximum likelihood, with case weights. Any intercept is one of the columns. */
export function fitGlm(
  columns: Columns,
  y: Float64Array,
  family: Family,
  caseWeights?: Float64Array,
  options?: GlmOptions,
): GlmFit {
  const model = new Glm(columns, y, family, options);
  const means = model.fit(caseWeights);
  return { coefficients: model.coefficients, means, iterations: model.iterations };
}
