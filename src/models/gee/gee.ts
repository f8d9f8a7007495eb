// Generalised estimating equations on cell means. The rows of a cell share their model columns.
// Liang and Zeger's equations are Σ D′V⁻¹(y − μ) = 0 over clusters, where D = ∂μ/∂β and V is the working covariance.
// Fisher scoring solves them by β ← β + (Σ D′V⁻¹D)⁻¹ Σ D′V⁻¹(y − μ).
import { dot, factorCholesky } from "../../numerics/cholesky.ts";
import { stepWithHalving } from "../../numerics/step-halving.ts";
import { FitError } from "../../study/errors.ts";
import { addCrossProducts, whiten, type ClusterCells } from "../cells.ts";
import { infiniteEstimates, type Family } from "../glm/families.ts";
import type { Link } from "../glm/links.ts";
import { allocateEquations, Sandwich, type UnitEquations } from "./sandwich.ts";

/**
 * The working covariance of cell means, over the variance function. A cell of n rows has `icc` + `within`/n, and two
 * cells have `between` × `decay` to the power of their lag. An exchangeable α is { within: 1 − α, icc: α, between: α }.
 * In a cohort two cells also share `person` over the rows of their cluster's largest cell.
 */
export interface WorkingCovariance {
  within: number;
  icc: number;
  between: number;
  decay: number;
  person: number;
}

const independence = { within: 1, icc: 0, between: 0, decay: 1, person: 0 } as const;
const mostRounds = 500;
export const unsettled = "The estimating equations did not settle.";

/** Reuses its buffers between fits. */
export class Gee {
  readonly coefficients: Float64Array;
  readonly working: WorkingCovariance = { ...independence };
  readonly equations: UnitEquations;
  /** After a fit it has gathered the information, and any variance can be had from it. */
  readonly sandwich: Sandwich;
  /** The variance function at each cell's fitted mean. */
  readonly variances: Float64Array;
  /** For each cell, the derivatives of its mean and then its residual, all over the root of the variance function. */
  readonly standardised: Float64Array;
  iterations = 0;
  /** What steps are measured against. Set it to the outcome's size where the coefficients have the outcome's units. */
  unit = 1;
  protected readonly step: Float64Array;
  protected readonly corrected: Float64Array;
  private readonly products: Float64Array;
  private readonly totals: Float64Array;
  private covariance = new Float64Array(0);
  private whitened = new Float64Array(0);

  constructor(
    readonly cells: ClusterCells,
    protected readonly family: Pick<Family, "variance">,
    protected readonly link: Link,
  ) {
    const { order } = cells;
    this.coefficients = new Float64Array(order);
    this.step = new Float64Array(order);
    this.totals = new Float64Array(order + 1);
    this.products = new Float64Array((order + 1) ** 2);
    this.equations = allocateEquations(cells.starts.length - 1, order);
    this.sandwich = new Sandwich(this.equations);
    this.variances = new Float64Array(cells.size.length);
    this.corrected = new Float64Array(cells.size.length);
    this.standardised = new Float64Array(cells.means.length);
  }

  /**
   * Fisher scoring from independence. Once that has nearly converged, `estimateWorking` is called in every round to
   * overwrite `working` from the current residuals.
   */
  fit(estimateWorking?: (gee: Gee) => void, tolerance = 1e-8): void {
    const { coefficients, working, step } = this;
    Object.assign(working, independence);
    coefficients.fill(0);
    if (!this.standardise(this.pooledMean())) throw new FitError(infiniteEstimates);
    let isEstimating = false;
    for (this.iterations = 1; this.iterations <= mostRounds; this.iterations++) {
      let change = this.score();
      isEstimating ||= change < 0.01 && this.iterations > 1;
      if (isEstimating && estimateWorking) {
        const { within, icc, between, decay, person } = working;
        estimateWorking(this);
        change = Math.max(change, Math.abs(within - working.within), Math.abs(icc - working.icc));
        change = Math.max(change, Math.abs(between - working.between), Math.abs(icc * (decay - working.decay)));
        change = Math.max(change, Math.abs(person - working.person));
      }
      if (change < tolerance && isEstimating) return;
      if (!isEstimating && this.iterations > 25) throw new FitError(infiniteEstimates);
      this.advance(step);
    }
    throw new FitError(unsettled);
  }

  /** Moves the coefficients and refills `standardised`. A step that carries a mean out of its range is halved. */
  advance(step: Float64Array): void {
    const isInRange = stepWithHalving(this.coefficients, step, () => this.standardise(), { mostHalvings: 20 });
    if (!isInRange) throw new FitError(infiniteEstimates);
  }

  /** Each cell's standardised residual, corrected for its cluster's leverage: e + D(A − Aᵢ)⁻¹Uᵢ. */
  correctedResiduals(): Float64Array {
    const { corrected, standardised, sandwich } = this;
    const { count, starts, order } = this.cells;
    sandwich.update("md", "leverage-adjusted");
    for (let cluster = 0; cluster < count; cluster++) {
      for (let cell = starts[cluster]; cell < starts[cluster + 1]; cell++) {
        const at = cell * (order + 1);
        let residual = standardised[at + order];
        for (let k = 0; k < order; k++) residual += standardised[at + k] * sandwich.influences[cluster * order + k];
        corrected[cell] = residual;
      }
    }
    return corrected;
  }

  private pooledMean(): number {
    const { count, starts, size, means, exposure, order } = this.cells;
    let [total, rows] = [0, 0];
    for (let cell = 0; cell < starts[count]; cell++) {
      total += size[cell] * means[cell * (order + 1) + order];
      rows += size[cell] * (exposure ? exposure[cell] : 1);
    }
    return total / rows;
  }

  /** Around `start`, if given, as the mean of every cell: the step from coefficients of 0 is then a first estimate. */
  protected standardise(start?: number): boolean {
    const { link, standardised } = this;
    const { count, starts, means, exposure, order } = this.cells;
    const offset = start === undefined ? 0 : link.link(start);
    for (let cell = 0, at = 0; cell < starts[count]; cell++, at += order + 1) {
      const time = exposure ? exposure[cell] : 1;
      const rate = start ?? link.mean(dot(this.coefficients, means, at));
      const mean = time * rate;
      const variance = (this.variances[cell] = this.family.variance(mean));
      if (!(variance > 1e-12 && variance < Infinity)) return false;
      const root = Math.sqrt(variance);
      const slope = (time * link.slope(rate)) / root;
      for (let k = 0; k < order; k++) standardised[at + k] = slope * means[at + k];
      standardised[at + order] = (means[at + order] - mean) / root + slope * offset;
    }
    return true;
  }

  /** Finds the step, and gives its largest entry. */
  private score(): number {
    const { step } = this;
    this.findStep();
    let largest = 0;
    for (let k = 0; k < step.length; k++) largest = Math.max(largest, Math.abs(step[k]));
    return largest / this.unit;
  }

  /** Fills each cluster's information D′V⁻¹D and score D′V⁻¹(y − μ), and then the step. */
  protected findStep(): void {
    const { equations, products, step } = this;
    const { count, order } = this.cells;
    const width = order + 1;
    equations.count = count;
    step.fill(0);
    for (let cluster = 0; cluster < count; cluster++) {
      products.fill(0);
      if (this.working.decay !== 1 || !this.weighInClosedForm(cluster)) this.weighByFactor(cluster);
      for (let j = 0; j < order; j++) {
        step[j] += equations.scores[cluster * order + j] = products[order * width + j];
        for (let k = 0; k <= j; k++) equations.information[(cluster * order + j) * order + k] = products[j * width + k];
      }
    }
    this.sandwich.gather();
    this.sandwich.solve(step);
  }

  /** The rows of a cluster's largest cell, which stand for the people of its cohort. */
  cohortSize(cluster: number): number {
    const { starts, size } = this.cells;
    let largest = 0;
    for (let cell = starts[cluster]; cell < starts[cluster + 1]; cell++) largest = Math.max(largest, size[cell]);
    return largest;
  }

  private betweenIn(cluster: number): number {
    const { between, person } = this.working;
    return person === 0 ? between : between + person / this.cohortSize(cluster);
  }

  /**
   * [D, r]′V⁻¹[D, r] for residuals r, where V is a diagonal plus a constant c. Then V⁻¹ = W − ww′c/(1 + cΣw), with w the
   * reciprocals of the diagonal, so the cost is linear in the cluster's cells. False if one of those is not positive.
   */
  private weighInClosedForm(cluster: number): boolean {
    const { products, totals, standardised } = this;
    const { starts, size } = this.cells;
    const { within, icc } = this.working;
    const between = this.betweenIn(cluster);
    const width = totals.length;
    let weights = 0;
    totals.fill(0);
    for (let cell = starts[cluster]; cell < starts[cluster + 1]; cell++) {
      const own = icc - between + within / size[cell];
      if (!(own * size[cell] > 1e-6)) return false;
      weights += 1 / own;
      for (let a = 0, at = cell * width; a < width; a++) {
        if (standardised[at + a] === 0) continue;
        const weighted = standardised[at + a] / own;
        totals[a] += weighted;
        for (let b = 0; b <= a; b++) products[a * width + b] += weighted * standardised[at + b];
      }
    }
    if (!(1 + between * weights > 1e-9)) throw notPositive();
    const shared = between / (1 + between * weights);
    for (let a = 0; a < width; a++)
      for (let b = 0; b <= a; b++) products[a * width + b] -= shared * totals[a] * totals[b];
    return true;
  }

  /** The same for any V, through its Cholesky factor. */
  private weighByFactor(cluster: number): void {
    const { starts, order } = this.cells;
    const start = starts[cluster];
    const length = starts[cluster + 1] - start;
    if (this.covariance.length < length * length) {
      this.covariance = new Float64Array(length * length);
      this.whitened = new Float64Array(length * (order + 1));
    }
    const { covariance, whitened } = this;
    this.fillCovariance(cluster, covariance);
    if (!factorCholesky(covariance, length)) throw notPositive();
    whiten(covariance, this.standardised, start, length, order + 1, whitened);
    this.products.fill(0);
    addCrossProducts(whitened, length, order + 1, this.products);
  }

  /** The lower triangle of a cluster's V. */
  protected fillCovariance(cluster: number, covariance: Float64Array): void {
    const { starts, size, time } = this.cells;
    const { within, icc, decay } = this.working;
    const between = this.betweenIn(cluster);
    const start = starts[cluster];
    const length = starts[cluster + 1] - start;
    for (let j = 0; j < length; j++) {
      covariance[j * length + j] = icc + within / size[start + j];
      for (let k = j - 1, entry = between; k >= 0; k--) {
        for (let lag = time[start + k]; lag < time[start + k + 1]; lag++) entry *= decay;
        covariance[j * length + k] = entry;
      }
    }
  }
}

export const notPositive = (): FitError =>
  new FitError(
    'The estimated correlations are impossible for a cluster of this size. Set `nonNegativeIcc`, or try the "independence" correlation.',
  );
