// What the GEEs of a SMART share. A unit (a person or a cluster) is copied once for each regime d that its path agrees
// with, and weighted by W, one over the chance of that path. The coefficients solve
//
//   Σᵢ Uᵢ = 0,   Uᵢ = Wᵢ Σ_d D_d′ V_d⁻¹ (yᵢ − μ_d),
//
// where μ_d is the regime's mean, D_d its derivative in the coefficients, and V_d a working covariance. A unit's copies
// are the same people, so the sandwich is over units. A subclass supplies V, and solves the equations.
import { allocateEquations, Sandwich, type SandwichKind, type UnitEquations } from "../../models/gee/sandwich.ts";
import { dot } from "../../numerics/cholesky.ts";
import { structureOf, type Layout, type SmartCell } from "./structure.ts";
import { allowForEstimatedWeights, estimatedWeights, type KeptUnits } from "./weights.ts";

interface ReplicatedOptions extends Layout {
  readonly variance: SandwichKind;
  readonly test: string;
  readonly df?: number;
}

/** One object serves many fits. */
export abstract class ReplicatedGee<Options extends ReplicatedOptions> {
  /** The mean model's terms, then the covariates' slopes. */
  abstract readonly coefficients: Float64Array;
  /** The contrast of the coefficients that the aim asks about. */
  abstract readonly effect: readonly number[];
  readonly cells: readonly SmartCell[];
  /** The units from which any weights are estimated. */
  readonly kept: KeptUnits;
  /** The units that agree with a regime of the model. */
  used = 0;
  iterations = 0;
  /** The degrees of freedom that the fit takes from those units. */
  protected spent: number;
  protected readonly equations: UnitEquations;
  protected readonly sandwich: Sandwich;
  private readonly knownWeights: readonly number[];

  /** `capacity` is the most units that a trial will have, and `order` the number of coefficients. */
  protected constructor(
    protected readonly options: Options,
    capacity: number,
    order: number,
    protected readonly weighting: "known" | "estimated" | "none",
  ) {
    this.cells = structureOf(options).cells;
    this.spent = order;
    this.kept = { count: 0, cell: new Uint8Array(capacity), cellCounts: new Float64Array(this.cells.length) };
    this.equations = allocateEquations(capacity, order);
    this.sandwich = new Sandwich(this.equations);
    this.knownWeights = this.cells.map((cell) => (weighting === "none" ? 1 : cell.weight));
  }

  /** Whether no unit took a path that the model uses. */
  abstract isEmpty(cell: number): boolean;

  /** Infinity under a z test. */
  get df(): number {
    return this.options.test === "z" ? Infinity : (this.options.df ?? this.used - this.spent);
  }

  /** A contrast may stop short of the covariates. */
  estimate(contrast: ArrayLike<number>): number {
    return dot(contrast, this.coefficients);
  }

  standardError(contrast: ArrayLike<number>): number {
    return Math.sqrt(this.sandwich.variance(contrast) * this.inflation);
  }

  /** What the sandwich is multiplied by. */
  protected get inflation(): number {
    return 1;
  }

  /** W for each cell, once `kept` is filled. */
  protected cellWeights(): readonly number[] {
    return this.weighting === "estimated" ? estimatedWeights(this.cells, this.kept) : this.knownWeights;
  }

  /** Each unit's influence on the coefficients, once `equations` is filled. */
  protected findInfluences(): void {
    this.sandwich.update(this.options.variance);
    if (this.weighting === "estimated")
      allowForEstimatedWeights(this.cells, this.kept, this.sandwich.influences, this.equations.order);
  }
}
