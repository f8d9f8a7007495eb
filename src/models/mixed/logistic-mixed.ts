// The logistic model with a normal random intercept for each cluster, by adaptive Gauss-Hermite quadrature.
// A cluster's likelihood is ∫ Π pʸ(1 − p)¹⁻ʸ φ(u) du, with logit p = x′β + σu. The nodes are centred on the integrand's
// mode and scaled by its curvature there. Newton's method maximises over (β, σ).
import { dot, factorCholesky, solveCholesky } from "../../numerics/cholesky.ts";
import { gaussHermite, type Rule } from "../../numerics/quadrature.ts";
import { stepWithHalving } from "../../numerics/step-halving.ts";
import { FitError } from "../../study/errors.ts";
import type { ClusterCells } from "../cells.ts";
import { Gee } from "../gee/gee.ts";
import { families, infiniteEstimates } from "../glm/families.ts";
import { expit, links } from "../glm/links.ts";

/** The Hessian is a finite difference of the exact gradient, with this step. */
const differenceStep = 1e-6;

/** The columns should be of order 1. Reuses its buffers between fits. */
export class LogisticMixed {
  /** The coefficients, and then the standard deviation of the intercepts. */
  readonly parameters: Float64Array;
  private readonly ordinary: Gee;
  private readonly rule: Rule;
  private readonly modes: Float64Array;
  private readonly predictors: Float64Array;
  private readonly factor: Float64Array;
  /** For one cluster: how its mode and curvature move with each parameter, and sums over the nodes. */
  private readonly modeSlopes: Float64Array;
  private readonly curvatureSlopes: Float64Array;
  private readonly atNode: Float64Array;
  private readonly overNodes: Float64Array;

  constructor(
    readonly cells: ClusterCells,
    nodes: number,
  ) {
    const vector = (): Float64Array => new Float64Array(cells.order + 1);
    [this.parameters, this.modeSlopes, this.curvatureSlopes] = [vector(), vector(), vector()];
    [this.atNode, this.overNodes] = [vector(), vector()];
    this.ordinary = new Gee(cells, families.binomial, links.logit);
    this.rule = gaussHermite(nodes);
    this.modes = new Float64Array(cells.starts.length);
    this.predictors = new Float64Array(cells.size.length);
    this.factor = new Float64Array((cells.order + 1) ** 2);
  }

  get clusterSd(): number {
    return Math.abs(this.parameters[this.cells.order]);
  }

  /** `start` is an earlier fit to nearly the same data. */
  fit(start?: Float64Array): void {
    const { parameters, ordinary } = this;
    const { order } = this.cells;
    ordinary.fit();
    parameters.set(ordinary.coefficients);
    parameters[order] = this.firstSd();
    if (parameters[order] === 0) return;
    if (start && Math.abs(start[order]) > 0.05) parameters.set(start);
    this.modes.fill(0);
    const gradient = new Float64Array(order + 1);
    let value = this.evaluate(parameters, gradient);
    for (let round = 0; round < 60; round++) {
      const isConcave = this.factorHessian(gradient);
      const step = gradient.slice();
      solveCholesky(this.factor, order + 1, step);
      if (isConcave && dot(step, gradient) < 1e-11) return;
      const toBeat = value - 1e-13 * Math.abs(value);
      stepWithHalving(parameters, step, () => (value = this.evaluate(parameters, gradient)) >= toBeat, {
        firstLength: Math.min(1, 2 / Math.max(...step.map(Math.abs))),
      });
      if (!(this.clusterSd < 30)) break;
    }
    throw new FitError(`The logistic mixed model did not settle. ${infiniteEstimates}`);
  }

  /** From the Hessian of all the parameters, or of the ordinary fit when the clusters do not differ. */
  variance(term: number): number {
    const { order } = this.cells;
    const unit = new Float64Array(order + 1);
    unit[term] = 1;
    if (this.clusterSd === 0) return this.ordinary.sandwich.modelVariance(unit.subarray(0, order));
    solveCholesky(this.factor, order + 1, unit);
    return unit[term];
  }

  /** One scoring step for the variance from 0. Where the likelihood falls from there, 0 is the estimate. */
  private firstSd(): number {
    const { count, starts, size, order } = this.cells;
    const { standardised, variances } = this.ordinary;
    let [score, information] = [0, 0];
    for (let cluster = 0; cluster < count; cluster++) {
      let [residual, weight] = [0, 0];
      for (let cell = starts[cluster]; cell < starts[cluster + 1]; cell++) {
        residual += size[cell] * standardised[cell * (order + 1) + order] * Math.sqrt(variances[cell]);
        weight += size[cell] * variances[cell];
      }
      score += residual * residual - weight;
      information += weight * weight;
    }
    return score > 1e-6 * Math.sqrt(information) ? Math.min(2, Math.sqrt(score / information)) : 0;
  }

  /** Factors minus the Hessian, with a ridge if it needs one. */
  private factorHessian(gradient: Float64Array): boolean {
    const { parameters, factor } = this;
    const width = parameters.length;
    const [hessian, moved, point] = [new Float64Array(width * width), new Float64Array(width), parameters.slice()];
    for (let j = 0; j < width; j++) {
      point[j] += differenceStep;
      this.evaluate(point, moved);
      point[j] = parameters[j];
      for (let k = 0; k < width; k++) hessian[j * width + k] = (gradient[k] - moved[k]) / differenceStep;
    }
    for (let ridge = 0; ridge < 1e15; ridge = 4 * ridge + 0.01) {
      factor.set(hessian);
      for (let j = 0; j < width; j++) factor[j * width + j] += ridge;
      if (factorCholesky(factor, width)) return ridge === 0;
    }
    throw new FitError(infiniteEstimates);
  }

  /** Newton's method, kept inside a bracket since the score flattens far from the mode. */
  private findMode(cluster: number, sd: number): number {
    const { starts, size, means, order } = this.cells;
    let [mode, below, above] = [this.modes[cluster], -Infinity, Infinity];
    for (let round = 0; round < 100; round++) {
      let [residual, weight] = [0, 0];
      for (let cell = starts[cluster]; cell < starts[cluster + 1]; cell++) {
        const risk = expit(this.predictors[cell] + sd * mode);
        residual += size[cell] * (means[cell * (order + 1) + order] - risk);
        weight += size[cell] * risk * (1 - risk);
      }
      const step = Math.max(-2, Math.min(2, (sd * residual - mode) / (1 + sd * sd * weight)));
      if (step > 0) below = mode;
      else above = mode;
      mode += step;
      if (Math.abs(step) < 1e-8) break;
      if (mode <= below || mode >= above) mode = (below + above) / 2;
    }
    return (this.modes[cluster] = mode);
  }

  /** The curvature at a cluster's mode, filling `modeSlopes` and `curvatureSlopes`. */
  private differentiateMode(cluster: number, sd: number, mode: number): number {
    const { modeSlopes, curvatureSlopes } = this;
    const { starts, size, means, order } = this.cells;
    let [residual, weight, skew] = [0, 0, 0];
    for (let k = 0; k < order; k++) modeSlopes[k] = curvatureSlopes[k] = 0;
    for (let cell = starts[cluster], at = cell * (order + 1); cell < starts[cluster + 1]; cell++, at += order + 1) {
      const risk = expit(this.predictors[cell] + sd * mode);
      const variance = size[cell] * risk * (1 - risk);
      residual += size[cell] * (means[at + order] - risk);
      weight += variance;
      skew += variance * (1 - 2 * risk);
      for (let k = 0; k < order; k++) {
        modeSlopes[k] += variance * means[at + k];
        curvatureSlopes[k] += variance * (1 - 2 * risk) * means[at + k];
      }
    }
    const curvature = 1 + sd * sd * weight;
    for (let k = 0; k < order; k++) {
      modeSlopes[k] *= -sd / curvature;
      curvatureSlopes[k] = sd * sd * (curvatureSlopes[k] + sd * skew * modeSlopes[k]);
    }
    modeSlopes[order] = (residual - sd * mode * weight) / curvature;
    curvatureSlopes[order] = 2 * sd * weight + sd * sd * skew * (mode + sd * modeSlopes[order]);
    return curvature;
  }

  /** The log of a cluster's likelihood times the normal density at `u`. `atNode` gets its score, and lastly its residual. */
  private logJoint(cluster: number, sd: number, u: number): number {
    const { atNode } = this;
    const { starts, size, means, order } = this.cells;
    let total = (-u * u) / 2;
    for (let k = 0; k <= order; k++) atNode[k] = 0;
    for (let cell = starts[cluster], at = cell * (order + 1); cell < starts[cluster + 1]; cell++, at += order + 1) {
      const predictor = this.predictors[cell] + sd * u;
      const odds = Math.exp(-Math.abs(predictor));
      const residual = size[cell] * (means[at + order] - (predictor > 0 ? 1 : odds) / (1 + odds));
      total += size[cell] * (means[at + order] * predictor - Math.max(0, predictor) - Math.log1p(odds));
      atNode[order] += residual;
      for (let k = 0; k < order; k++) atNode[k] += residual * means[at + k];
    }
    return total;
  }

  /** The log likelihood, and its exact gradient, which allows for the nodes moving with the parameters. */
  private evaluate(point: Float64Array, gradient: Float64Array): number {
    const { atNode, overNodes, modeSlopes, curvatureSlopes } = this;
    const { count, starts, means, order } = this.cells;
    const { nodes, weights } = this.rule;
    const [coefficients, sd] = [point.subarray(0, order), point[order]];
    for (let cell = 0; cell < starts[count]; cell++)
      this.predictors[cell] = dot(coefficients, means, cell * (order + 1));
    gradient.fill(0);
    let logLikelihood = 0;
    for (let cluster = 0; cluster < count; cluster++) {
      const mode = this.findMode(cluster, sd);
      const curvature = this.differentiateMode(cluster, sd, mode);
      const peak = this.logJoint(cluster, sd, mode);
      let mass = 0;
      for (let k = 0; k <= order; k++) overNodes[k] = 0;
      for (let node = 0; node < nodes.length; node++) {
        const offset = nodes[node] / Math.sqrt(curvature);
        const u = mode + offset;
        const share = weights[node] * Math.exp(this.logJoint(cluster, sd, u) - peak + nodes[node] ** 2 / 2);
        const slope = sd * atNode[order] - u;
        atNode[order] *= u;
        mass += share;
        for (let k = 0; k <= order; k++)
          overNodes[k] +=
            share * (atNode[k] + slope * (modeSlopes[k] - (offset * curvatureSlopes[k]) / (2 * curvature)));
      }
      logLikelihood += peak + Math.log(mass / Math.sqrt(curvature));
      for (let k = 0; k <= order; k++) gradient[k] += overNodes[k] / mass - curvatureSlopes[k] / (2 * curvature);
    }
    return logLikelihood;
  }
}
