// The logistic and Poisson mixed models for clusters measured at several times, by scoring on Laplace's likelihood.
import { dot, factorCholesky, solveCholesky } from "../../numerics/cholesky.ts";
import { stepWithHalving } from "../../numerics/step-halving.ts";
import { FitError } from "../../study/errors.ts";
import type { ClusterCells } from "../cells.ts";
import { allocateEquations, Sandwich, type UnitEquations } from "../gee/sandwich.ts";
import { infiniteEstimates } from "../glm/families.ts";
import { singularModel } from "../linear/normal-equations.ts";
import { LaplaceLikelihood } from "./laplace.ts";
import type { CellCorrelation } from "./mixed.ts";

const mostRounds = 500;

/** No log odds or log rate of a trial is this far out, so a fit that goes there is on its way to infinity. */
const largestPredictor = 35;

/** The step that most raises a quadratic in two parameters, and keeps the first from 0 up and the second from 0 to `most`. */
function boundedStep(at: Float64Array, most: number, likelihood: LaplaceLikelihood, step: Float64Array): void {
  const [[g, h], [first, mixed, last]] = [likelihood.gradient, likelihood.information];
  // With no variance a decay has no information, and then no slope either.
  const second = last + 1e-12;
  let best = 0;
  step.fill(0);
  const offer = (x: number, y: number): void => {
    [x, y] = [Math.max(-at[0], x), Math.max(-at[1], Math.min(most - at[1], y))];
    const gain = g * x + h * y - (first * x * x + second * y * y) / 2 - mixed * x * y;
    if (gain > best) [best, step[0], step[1]] = [gain, x, y];
  };
  const determinant = first * second - mixed * mixed;
  if (determinant > 1e-10 * first * second)
    offer((second * g - mixed * h) / determinant, (first * h - mixed * g) / determinant);
  offer(-at[0], (h + mixed * at[0]) / second);
  for (const y of [-at[1], 0, most - at[1]]) if (y < Infinity) offer((g - mixed * y) / first, y);
}

/** Reuses its buffers between fits. */
export class Glmm {
  /** β, and then the parameters of Γ. */
  private readonly point: Float64Array;
  private readonly step: Float64Array;
  readonly coefficients: Float64Array;
  /** The variance that a cluster's cells share; and that of each cell's own effect, or else the decay. */
  readonly parameters: Float64Array;
  /** Less the constant that the binomial coefficients or the factorials make. */
  logLikelihood = 0;
  private readonly likelihood: LaplaceLikelihood;
  private robust: { equations: UnitEquations; sandwich: Sandwich } | undefined;

  constructor(
    readonly cells: ClusterCells,
    private readonly isLogistic: boolean,
    private readonly correlation: CellCorrelation,
  ) {
    this.point = new Float64Array(cells.order + 2);
    this.step = new Float64Array(cells.order + 2);
    this.coefficients = this.point.subarray(0, cells.order);
    this.parameters = this.point.subarray(cells.order);
    this.likelihood = new LaplaceLikelihood(cells, isLogistic, correlation === "decay");
  }

  /** Fits the cells as they now stand. With one cell in each cluster, there is one variance. */
  fit(): void {
    const { likelihood, coefficients, parameters, point, step } = this;
    const { order } = this.cells;
    const isDecay = this.correlation === "decay";
    const hasSecond = likelihood.prepare() > 1 && this.correlation !== "exchangeable";
    const most = isDecay ? 1 : hasSecond ? Infinity : 0;
    this.start();
    parameters.set([0.1, isDecay ? (hasSecond ? 0.8 : 1) : Math.min(most, 0.02)]);
    const evaluate = (): number => {
      // Halving a step to a bound can pass it by a rounding error.
      parameters.set([Math.max(0, parameters[0]), Math.max(0, Math.min(most, parameters[1]))]);
      return (this.logLikelihood = likelihood.evaluate(coefficients, parameters));
    };
    if (Number.isNaN(evaluate())) throw new FitError(infiniteEstimates);
    const varianceStep = step.subarray(order);
    for (let round = 0; round < mostRounds; round++) {
      if (!factorCholesky(likelihood.products, order)) throw new FitError(round ? infiniteEstimates : singularModel);
      step.set(likelihood.score);
      solveCholesky(likelihood.products, order, step);
      boundedStep(parameters, most, likelihood, varianceStep);
      const gain = this.slopeAlong(step);
      if (gain < 1e-9) return this.checkFinite();
      // A rise this small is lost in the rounding of the likelihood, but still shows in its slope.
      const toBeat = this.logLikelihood - 1e-11 * Math.abs(this.logLikelihood) - 1e-7;
      // Where the information understates the curvature, a whole step goes as far past the top, and then back again.
      const isBetter = (): boolean => evaluate() >= toBeat && this.slopeAlong(step) > -0.6 * gain;
      if (!stepWithHalving(point, step, isBetter)) break;
    }
    throw new FitError("The mixed model did not settle.");
  }

  /** Of a contrast of the coefficients. The model-based variance is c′(ΣX′PX)⁻¹c. */
  variance(kind: "model" | "robust" | "md", contrast: Float64Array): number {
    const { order, count, starts } = this.cells;
    if (kind === "model") {
      const direction = contrast.slice();
      solveCholesky(this.likelihood.products, order, direction);
      return dot(direction, contrast);
    }
    if (!this.robust) {
      const equations = allocateEquations(starts.length - 1, order);
      this.robust = { equations, sandwich: new Sandwich(equations) };
    }
    const { equations, sandwich } = this.robust;
    equations.count = count;
    this.likelihood.evaluate(this.coefficients, this.parameters, equations);
    sandwich.update(kind);
    return sandwich.variance(contrast);
  }

  private slopeAlong(step: Float64Array): number {
    return dot(this.likelihood.score, step) + dot(this.likelihood.gradient, step, this.cells.order);
  }

  /** Least squares on the cells' own log odds or log rates. */
  private start(): void {
    const { rows, events, trials, products } = this.likelihood;
    const { count, starts, order } = this.cells;
    const weight = new Float64Array(1);
    this.coefficients.fill(0);
    products.fill(0);
    for (let cell = 0; cell < starts[count]; cell++) {
      const some = events[cell] + 0.5;
      const rest = this.isLogistic ? trials[cell] - events[cell] + 0.5 : trials[cell];
      // As if each cell had an effect of its own, with a variance of 0.1.
      weight[0] = 1 / (0.1 + 1 / some + (this.isLogistic ? 1 / rest : 0));
      rows.addRow(cell, weight[0] * Math.log(some / rest), this.coefficients);
      rows.addProducts(cell, 1, weight, products);
    }
    if (!factorCholesky(products, order)) throw new FitError(singularModel);
    solveCholesky(products, order, this.coefficients);
  }

  private checkFinite(): void {
    const { count, starts } = this.cells;
    for (let cell = 0; cell < starts[count]; cell++) {
      if (Math.abs(this.likelihood.rows.times(cell, this.coefficients)) > largestPredictor)
        throw new FitError(infiniteEstimates);
    }
  }
}
