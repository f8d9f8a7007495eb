import { dot } from "../../numerics/cholesky.ts";
import { FitError } from "../../study/errors.ts";
import { solveBinomial } from "./binomial.ts";
import { GaussianSolver } from "./gaussian.ts";
import type { GeeOptions } from "./gee-options.ts";
import { meanModel, type MeanModel } from "./mean-model.ts";
import { ReplicatedGee } from "./replicated-gee.ts";
import { tallied, type SmartRows, type SmartUnits } from "./units.ts";
import { WorkingCovariance } from "./working-covariance.ts";

/** The GEE for one outcome at the end of a SMART: NeCamp et al.'s estimator, with Pan et al.'s adjustments. */
export class SmartGee extends ReplicatedGee<GeeOptions> {
  readonly model: MeanModel;
  readonly effect: readonly number[];
  readonly gaussian: GaussianSolver;
  coefficients: Float64Array;
  /** Units that differ only in outcome can be summed up by a few, unless each one's own influence is needed. */
  private readonly usesPseudoObservations: boolean;

  /** `capacity` is the most units that a trial will have. */
  constructor(options: GeeOptions, capacity: number, hasClusters: boolean) {
    const model = meanModel(options);
    const width = options.covariates.length + 1;
    super(options, capacity, model.termNames.length + width - 1, model.isSecondStage ? "none" : options.weights);
    this.model = model;
    this.effect = model.effect;
    this.usesPseudoObservations = width === 1 && this.weighting !== "estimated";

    const isPooled =
      model.isSecondStage || (options.workingVariance ? options.workingVariance === "pooled" : !hasClusters);
    const covariance = new WorkingCovariance(model, width, isPooled, options.correlation !== "independence");
    this.gaussian = new GaussianSolver(model, covariance, width, capacity, this.usesPseudoObservations);
    this.coefficients = this.gaussian.coefficients;
  }

  fitContinuous(units: SmartUnits): void {
    this.gaussian.solve(units, this.weigh(units.cell, units.count), this.options.iterations, this.equations);
    this.iterations = this.gaussian.iterations;
    this.findInfluences();
  }

  fitBinary(rows: SmartRows): void {
    const weights = this.weigh(rows.cell, rows.cell.length);
    const few =
      this.usesPseudoObservations && rows.groups.index.length === rows.cell.length ? tallied(rows) : undefined;
    const fit = solveBinomial(few?.rows ?? rows, this.model, weights, this.equations, few?.copies);
    this.coefficients = fit.coefficients;
    this.iterations = fit.iterations;
    this.findInfluences();
  }

  regimeMeans(): { means: number[]; covariance: number[][] } {
    const { count, order } = this.equations;
    const { rows, termNames } = this.model;
    const { influences } = this.sandwich;
    const terms = termNames.length;
    const products = new Float64Array(terms * terms);
    for (let start = 0; start < count * order; start += order) {
      for (let j = 0; j < terms; j++) {
        for (let k = 0; k < terms; k++) products[j * terms + k] += influences[start + j] * influences[start + k];
      }
    }
    const covariance = rows.map((row) => {
      const half = termNames.map((_, j) => this.inflation * dot(row.terms, products, j * terms));
      return rows.map((other) => dot(other.terms, half));
    });
    return { means: rows.map((row) => this.estimate(row.terms)), covariance };
  }

  isEmpty(cell: number): boolean {
    return this.kept.cellCounts[cell] === 0 && this.model.rowsOfCell[cell].length > 0;
  }

  protected override get inflation(): number {
    return this.options.dfAdjustment ? this.used / (this.used - this.equations.order) : 1;
  }

  /** Picks out the units that the aim uses, and gives each cell's weight. */
  private weigh(cellOfUnit: Uint8Array, count: number): readonly number[] {
    const { kept, model } = this;
    kept.cellCounts.fill(0);
    kept.count = 0;
    for (let unit = 0; unit < count; unit++) {
      const cell = cellOfUnit[unit];
      kept.cellCounts[cell]++;
      if (model.rowsOfCell[cell].length > 0) kept.cell[kept.count++] = cell;
    }
    for (const row of model.isSecondStage ? [] : model.rows) {
      if (row.cells.every((cell) => kept.cellCounts[cell] === 0)) {
        throw new FitError(`No cluster or person followed regime ${row.name}.`);
      }
    }
    if (kept.count <= this.equations.order) {
      throw new FitError("The comparison has no more clusters or people than the model has coefficients.");
    }
    this.used = kept.count;
    return this.cellWeights();
  }
}
