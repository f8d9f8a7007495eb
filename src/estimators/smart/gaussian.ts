import type { UnitEquations } from "../../models/gee/sandwich.ts";
import { solveNormalEquations } from "../../models/linear/normal-equations.ts";
import { dot } from "../../numerics/cholesky.ts";
import type { MeanModel } from "./mean-model.ts";
import { PooledMoments } from "./moments.ts";
import type { SmartUnits } from "./units.ts";
import type { WorkingCovariance } from "./working-covariance.ts";

/**
 * Solves the equations of replicated-gee.ts for a continuous outcome, by weighted least squares in turn with moment
 * estimates of V. For a cluster of n with the exchangeable V = σ²[(1 − ρ)I + ρJ],
 *
 *   a′V⁻¹b = n āb̄ / (σ²[1 + (n − 1)ρ]) + Σ (a − ā)(b − b̄) / (σ²[1 − ρ]),
 *
 * so only each cluster's means and its products about them are needed.
 */
export class GaussianSolver {
  /** The mean model's terms, then the covariates' slopes. */
  readonly coefficients: Float64Array;
  iterations = 0;
  hasConverged = false;
  private readonly moments: PooledMoments;
  private readonly previous: Float64Array;
  private readonly normalMatrix: Float64Array;
  private readonly rowMoments: Float64Array;
  private readonly regressors: Float64Array;

  constructor(
    private readonly model: MeanModel,
    readonly covariance: WorkingCovariance,
    private readonly width: number,
    capacity: number,
    /** Whether the equations may be those of pseudo-observations, in place of each unit's own. */
    private readonly usesPseudoObservations: boolean,
  ) {
    const order = model.termNames.length + width - 1;
    this.coefficients = new Float64Array(order);
    this.previous = new Float64Array(order);
    this.regressors = new Float64Array(order);
    this.normalMatrix = new Float64Array(order * order);
    this.rowMoments = new Float64Array((width + 1) ** 2);
    this.moments = new PooledMoments(capacity, width);
  }

  /** Fits the model, and writes each kept unit's part of the equations. */
  solve(units: SmartUnits, weights: ArrayLike<number>, mostIterations: number, equations: UnitEquations): void {
    const { moments, covariance, coefficients } = this;
    moments.load(units, this.model);
    covariance.reset();
    this.estimateCoefficients(weights);
    this.hasConverged = false;
    for (this.iterations = 0; this.iterations < mostIterations && !this.hasConverged; this.iterations++) {
      this.previous.set(coefficients);
      covariance.update(moments, weights, coefficients);
      this.estimateCoefficients(weights);
      this.hasConverged = this.largestMove() < 1e-9;
    }
    this.writeEquations(this.usesPseudoObservations ? moments.pseudoObservations() : units, weights, equations);
    coefficients[0] += moments.centre[this.width - 1];
  }

  /** In standard deviations of the outcome, so that its units do not matter. */
  private largestMove(): number {
    const { spread } = this.moments;
    const terms = this.model.termNames.length;
    let largest = 0;
    for (let j = 0; j < this.coefficients.length; j++) {
      largest = Math.max(
        largest,
        Math.abs(this.coefficients[j] - this.previous[j]) * (j < terms ? 1 : spread[j - terms]),
      );
    }
    return largest / spread[this.width - 1];
  }

  /** Fills `rowMoments` with one row's precision-weighted products of (1, covariates, outcome). */
  private sumRow(row: number, weights: ArrayLike<number>): void {
    const { moments, rowMoments, width } = this;
    const area = rowMoments.length;
    for (let entry = 0; entry < area; entry++) rowMoments[entry] = 0;
    for (const cell of this.model.rows[row].cells) {
      for (let pool = 0; pool < moments.count; pool++) {
        if (moments.cell[pool] !== cell) continue;
        const precision = weights[cell] * this.covariance.betweenPrecision(row, moments.size[pool]);
        for (let entry = 0; entry < area; entry++)
          rowMoments[entry] += precision * moments.between[pool * area + entry];
      }
      const precision = weights[cell] * this.covariance.withinPrecision(row);
      for (let j = 0; j < width; j++) {
        for (let k = 0; k < width; k++) {
          rowMoments[(j + 1) * (width + 1) + k + 1] += precision * moments.within[(cell * width + j) * width + k];
        }
      }
    }
  }

  private estimateCoefficients(weights: ArrayLike<number>): void {
    const { coefficients, normalMatrix, rowMoments, width } = this;
    const order = coefficients.length;
    const termCount = this.model.termNames.length;
    normalMatrix.fill(0);
    coefficients.fill(0);
    for (let row = 0; row < this.model.rows.length; row++) {
      this.sumRow(row, weights);
      // Within a row every term is a multiple of the constant, which is variable 0 of its moments.
      const { terms } = this.model.rows[row];
      for (let j = 0; j < order; j++) {
        const multiple = j < termCount ? terms[j] : 1;
        const start = j < termCount ? 0 : (j - termCount + 1) * (width + 1);
        coefficients[j] += multiple * rowMoments[start + width];
        for (let k = 0; k <= j; k++) {
          const product = k < termCount ? terms[k] * rowMoments[start] : rowMoments[start + k - termCount + 1];
          normalMatrix[j * order + k] += multiple * product;
        }
      }
    }
    solveNormalEquations(normalMatrix, coefficients);
  }

  /** A unit's copies go into one score, since they are the same people, though each has its own covariance. */
  private writeEquations(units: SmartUnits, weights: ArrayLike<number>, equations: UnitEquations): void {
    const { coefficients, regressors, covariance, model, width } = this;
    const { order, information, scores } = equations;
    const { centre } = this.moments;
    const termCount = model.termNames.length;
    const slopes = width - 1;
    information.fill(0, 0, units.count * order * order);
    scores.fill(0, 0, units.count * order);
    equations.copies = units.copies;
    let kept = 0;

    for (let unit = 0; unit < units.count; unit++) {
      const cell = units.cell[unit];
      const rows = model.rowsOfCell[cell];
      if (rows.length === 0) continue;
      const start = kept++ * order;
      for (let j = 0; j < slopes; j++) regressors[termCount + j] = units.means[unit * width + j] - centre[j];
      let withinPrecision = 0;

      for (const row of rows) {
        const { terms } = model.rows[row];
        for (let j = 0; j < termCount; j++) regressors[j] = terms[j];
        const residual = units.means[unit * width + slopes] - centre[slopes] - dot(regressors, coefficients);
        const precision = weights[cell] * covariance.betweenPrecision(row, units.size[unit]);
        withinPrecision += weights[cell] * covariance.withinPrecision(row);
        for (let j = 0; j < order; j++) {
          const weighted = precision * regressors[j];
          scores[start + j] += weighted * residual;
          for (let k = 0; k <= j; k++) information[(start + j) * order + k] += weighted * regressors[k];
        }
      }

      for (let j = 0; j < slopes; j++) {
        const scatterRow = (unit * width + j) * width;
        scores[start + termCount + j] += withinPrecision * units.scatter[scatterRow + slopes];
        for (let k = 0; k < slopes; k++) {
          const weighted = withinPrecision * units.scatter[scatterRow + k];
          scores[start + termCount + j] -= weighted * coefficients[termCount + k];
          information[(start + termCount + j) * order + termCount + k] += weighted;
        }
      }
    }
    equations.count = kept;
  }
}
