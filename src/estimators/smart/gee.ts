import { dot } from "../../numerics/cholesky.ts";
import { FitError } from "../../study/errors.ts";
import { solveBinomial } from "./binomial.ts";
import { GaussianSolver } from "./gaussian.ts";
import type { GeeOptions } from "./gee-options.ts";
import { meanModel, type MeanModel } from "./mean-model.ts";
import { sumByCluster, type Nesting } from "./multilevel.ts";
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
    const isNested = options.secondUnit === "person";
    this.usesPseudoObservations = width === 1 && this.weighting !== "estimated" && !isNested;

    const isPooled =
      model.isSecondStage ||
      isNested ||
      (options.workingVariance ? options.workingVariance === "pooled" : !hasClusters);
    const isExchangeable = options.correlation !== "independence" && !isNested;
    const covariance = new WorkingCovariance(model, width, isPooled, isExchangeable);
    this.gaussian = new GaussianSolver(model, covariance, width, capacity, this.usesPseudoObservations);
    this.coefficients = this.gaussian.coefficients;
  }

  fitContinuous(units: SmartUnits, nesting?: Nesting): void {
    this.gaussian.solve(units, this.weigh(units.cell, units.count, nesting), this.options.iterations, this.equations);
    this.iterations = this.gaussian.iterations;
    if (nesting) this.gatherClusters(units.cell.subarray(0, units.count), nesting);
    this.findInfluences();
  }

  fitBinary(rows: SmartRows, nesting?: Nesting): void {
    const weights = this.weigh(rows.cell, rows.cell.length, nesting);
    const arePeople = rows.groups.index.length === rows.cell.length && !rows.people;
    const few = this.usesPseudoObservations && arePeople ? tallied(rows) : undefined;
    const fit = solveBinomial(few?.rows ?? rows, this.model, weights, this.equations, few?.copies);
    this.coefficients = fit.coefficients;
    this.iterations = fit.iterations;
    if (nesting) this.gatherClusters(rows.cell, nesting);
    this.findInfluences();
  }

  /** Of the mean model's coefficients, without the covariates'. */
  termCovariance(): Float64Array {
    const { count, order } = this.equations;
    const { influences } = this.sandwich;
    const terms = this.model.termNames.length;
    const products = new Float64Array(terms * terms);
    for (let start = 0; start < count * order; start += order) {
      for (let j = 0; j < terms; j++) {
        for (let k = 0; k < terms; k++) products[j * terms + k] += influences[start + j] * influences[start + k];
      }
    }
    return products.map((product) => this.inflation * product);
  }

  /** The means have their signs changed if lower is better. */
  regimeMeans(): { means: number[]; covariance: number[][] } {
    const [{ rows, termNames }, products] = [this.model, this.termCovariance()];
    const covariance = rows.map((row) => {
      const half = termNames.map((_, j) => dot(row.terms, products, j * termNames.length));
      return rows.map((other) => dot(other.terms, half));
    });
    const sign = this.options.direction === "decrease" ? -1 : 1;
    return { means: rows.map((row) => sign * this.estimate(row.terms)), covariance };
  }

  isEmpty(cell: number): boolean {
    return this.kept.cellCounts[cell] === 0 && this.model.rowsOfCell[cell].length > 0;
  }

  protected override get inflation(): number {
    return this.options.dfAdjustment ? this.used / (this.used - this.spent) : 1;
  }

  /** Clusters pay only for what is the same throughout each of them: its arm, and any such covariate. */
  private gatherClusters(cellOfUnit: Uint8Array, { cluster, clusterCovariates }: Nesting): void {
    const units = [...cellOfUnit.keys()].filter((unit) => this.model.rowsOfCell[cellOfUnit[unit]].length > 0);
    sumByCluster(
      this.equations,
      units.map((unit) => cluster[unit]),
    );
    this.used = this.equations.count;
    this.spent = new Set(units.map((unit) => this.cells[cellOfUnit[unit]].arm)).size + clusterCovariates;
    if (this.used <= this.spent) throw new FitError("The comparison has too few clusters for its arms and covariates.");
  }

  /** Picks out the units that the aim uses, and gives each cell's weight. */
  private weigh(cellOfUnit: Uint8Array, count: number, nesting?: Nesting): readonly number[] {
    const { kept, model } = this;
    kept.cellCounts.fill(0);
    kept.count = 0;
    for (let unit = 0; unit < count; unit++) {
      const cell = cellOfUnit[unit];
      kept.cellCounts[cell] += nesting ? nesting.people[unit] : 1;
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
