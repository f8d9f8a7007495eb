import { allocateEquations, Sandwich, type UnitEquations } from "../../models/gee/sandwich.ts";
import { dot } from "../../numerics/cholesky.ts";
import { FitError } from "../../study/errors.ts";
import { solveBinomial } from "./binomial.ts";
import { GaussianSolver } from "./gaussian.ts";
import type { GeeOptions } from "./gee-options.ts";
import { meanModel, type MeanModel } from "./mean-model.ts";
import { knownWeight, structures, type SmartCell } from "./structure.ts";
import { tallied, type SmartRows, type SmartUnits } from "./units.ts";
import { allowForEstimatedWeights, estimatedWeights, type KeptUnits } from "./weights.ts";
import { WorkingCovariance } from "./working-covariance.ts";

/** The weight-and-replicate estimator of NeCamp et al., with Pan et al.'s adjustments. One object serves many fits. */
export class SmartGee {
  readonly model: MeanModel;
  readonly cells: readonly SmartCell[];
  readonly kept: KeptUnits;
  readonly gaussian: GaussianSolver;
  coefficients: Float64Array;
  iterations = 0;
  private readonly equations: UnitEquations;
  private readonly sandwich: Sandwich;
  private readonly knownWeights: readonly number[];
  private readonly estimatesWeights: boolean;
  /** Units that differ only in outcome can be summed up by a few, unless each one's own influence is needed. */
  private readonly usesPseudoObservations: boolean;

  /** `capacity` is the most units that a trial will have. */
  constructor(
    private readonly options: GeeOptions,
    capacity: number,
    hasClusters: boolean,
  ) {
    const model = (this.model = meanModel(options));
    const width = options.covariates.length + 1;
    this.cells = structures[options.smartType].cells;
    this.equations = allocateEquations(capacity, model.termNames.length + width - 1);
    this.sandwich = new Sandwich(this.equations);
    this.kept = { count: 0, cell: new Uint8Array(capacity), cellCounts: new Float64Array(this.cells.length) };
    this.knownWeights = this.cells.map((cell) => (model.isSecondStage ? 1 : knownWeight(cell, options)));
    this.estimatesWeights = options.weights === "estimated" && !model.isSecondStage;
    this.usesPseudoObservations = width === 1 && !this.estimatesWeights;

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

  /** Infinity under a z test. */
  get df(): number {
    return this.options.test === "z" ? Infinity : (this.options.df ?? this.kept.count - this.equations.order);
  }

  /** A contrast may stop short of the covariates. */
  estimate(contrast: ArrayLike<number>): number {
    return dot(contrast, this.coefficients);
  }

  standardError(contrast: ArrayLike<number>): number {
    return Math.sqrt(this.sandwich.variance(contrast) * this.inflation);
  }

  get effect(): readonly number[] {
    return this.model.effect;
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

  /** Whether no unit took a path that the aim uses. */
  isEmpty(cell: number): boolean {
    return this.kept.cellCounts[cell] === 0 && this.model.rowsOfCell[cell].length > 0;
  }

  private get inflation(): number {
    return this.options.dfAdjustment ? this.kept.count / (this.kept.count - this.equations.order) : 1;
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
    return this.estimatesWeights ? estimatedWeights(this.cells, kept) : this.knownWeights;
  }

  private findInfluences(): void {
    this.sandwich.update(this.options.variance);
    if (this.estimatesWeights) {
      allowForEstimatedWeights(this.cells, this.kept, this.sandwich.influences, this.equations.order);
    }
  }
}
