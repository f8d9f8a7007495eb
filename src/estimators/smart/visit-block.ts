import { dot } from "../../numerics/cholesky.ts";
import { writePrecision, type Trajectories, type VisitCorrelation } from "./trajectories.ts";
import type { VisitPattern } from "./visits.ts";

/** Weighted sums of residuals' squares and of their products within a person, each with its weighted count. */
export interface ResidualSums {
  squares: number;
  visits: number;
  products: number;
  pairs: number;
}

/** Normal equations, or one person's part of them, inside larger arrays. Only the lower triangle is written. */
export interface NormalEquations {
  readonly order: number;
  readonly information: Float64Array;
  readonly scores: Float64Array;
}

/** What the people who share a path and a pattern of visits have in common, worked out once for them all. */
export class VisitBlock {
  count = 0;
  weight = 0;
  readonly size: number;
  /** The sum of its people's values. */
  readonly totals: Float64Array;
  /** Room for the lower triangle of their outcomes' summed products. */
  readonly products: Float64Array;
  /** D for each regime that the path agrees with, visit after visit. */
  readonly designs: readonly Float64Array[];
  private readonly terms: number;
  private readonly precision: Float64Array;
  /** The sums over those regimes of D′R⁻¹ and of D′R⁻¹D. */
  private readonly projection: Float64Array;
  private readonly crossProduct: Float64Array;
  private readonly fitted: Float64Array;
  private rho = NaN;

  constructor(
    curves: Trajectories,
    readonly cell: number,
    private readonly pattern: VisitPattern,
    private readonly width: number,
    private readonly correlation: VisitCorrelation,
  ) {
    const size = (this.size = pattern.times.length);
    const terms = (this.terms = curves.termNames.length);
    this.designs = curves.regimes
      .filter((regime) => regime.cells.includes(cell))
      .map((regime) => Float64Array.from(pattern.times.flatMap((time) => curves.termsAt(regime, time))));
    this.totals = new Float64Array(width * size);
    this.products = new Float64Array(size * size);
    this.precision = new Float64Array(size * size);
    this.projection = new Float64Array(terms * size);
    this.crossProduct = new Float64Array(terms * terms);
    this.fitted = new Float64Array(this.designs.length * size);
  }

  setCorrelation(rho: number): void {
    if (rho === this.rho) return;
    this.rho = rho;
    const { size, terms, precision, projection, crossProduct } = this;
    writePrecision(this.correlation, rho, this.pattern.visits, precision);
    projection.fill(0);
    crossProduct.fill(0);
    for (const design of this.designs) {
      for (let j = 0; j < terms; j++) {
        for (let visit = 0; visit < size; visit++) {
          let entry = 0;
          for (let other = 0; other < size; other++)
            entry += design[other * terms + j] * precision[visit * size + other];
          projection[j * size + visit] += entry;
          for (let k = 0; k <= j; k++) crossProduct[j * terms + k] += entry * design[visit * terms + k];
        }
      }
    }
  }

  /** Adds W D′R⁻¹[D, covariates, outcome], for `people` whose values sum to those at `start`. */
  addTerms(people: number, values: Float64Array, start: number, into: NormalEquations, unit: number): void {
    const { size, terms, width, weight, projection, crossProduct } = this;
    const { order, information, scores } = into;
    const top = unit * order;
    for (let j = 0; j < terms; j++) {
      for (let k = 0; k <= j; k++) information[(top + j) * order + k] += people * weight * crossProduct[j * terms + k];
      for (let variable = 0; variable < width; variable++) {
        let product = 0;
        for (let visit = 0; visit < size; visit++)
          product += projection[j * size + visit] * values[start + variable * size + visit];
        if (variable === width - 1) scores[top + j] += weight * product;
        else information[(top + terms + variable) * order + j] += weight * product;
      }
    }
  }

  /** Adds the products of one person's covariates with each other and with the outcome. */
  addCovariates(values: Float64Array, start: number, into: NormalEquations, unit: number, people: number): void {
    const { size, terms, width, precision } = this;
    const weight = people * this.weight * this.designs.length;
    for (let j = 0; j < width - 1; j++) {
      const row = unit * into.order + terms + j;
      for (let visit = 0; visit < size; visit++) {
        let entry = 0;
        for (let other = 0; other < size; other++)
          entry += weight * precision[visit * size + other] * values[start + j * size + other];
        into.scores[row] += entry * values[start + (width - 1) * size + visit];
        for (let k = 0; k <= j; k++)
          into.information[row * into.order + terms + k] += entry * values[start + k * size + visit];
      }
    }
  }

  /** `slopes` are the coefficients of the model's terms alone. */
  setMeans(slopes: Float64Array): void {
    const { designs, size, terms, fitted } = this;
    for (let copy = 0; copy < designs.length; copy++) {
      for (let visit = 0; visit < size; visit++)
        fitted[copy * size + visit] = dot(slopes, designs[copy], visit * terms);
    }
  }

  /** Adds one person's residuals about the means that were last set, `copies` times. */
  addResiduals(
    values: Float64Array,
    start: number,
    coefficients: Float64Array,
    sums: ResidualSums,
    copies: number,
  ): void {
    const { size, terms, width, fitted } = this;
    const weight = copies * this.weight;
    const { visits } = this.pattern;
    const isSerial = this.correlation === "ar1";
    let [squares, products, pairs] = [0, 0, 0];
    for (let copy = 0; copy < this.designs.length; copy++) {
      let earlier = 0;
      for (let visit = 0; visit < size; visit++) {
        let residual = values[start + (width - 1) * size + visit] - fitted[copy * size + visit];
        for (let j = 0; j < width - 1; j++) residual -= coefficients[terms + j] * values[start + j * size + visit];
        squares += residual * residual;
        if (!isSerial || (visit > 0 && visits[visit] - visits[visit - 1] === 1)) {
          products += residual * earlier;
          pairs += isSerial ? 1 : visit;
        }
        earlier = isSerial ? residual : earlier + residual;
      }
    }
    sums.squares += weight * squares;
    sums.visits += weight * size * this.designs.length;
    sums.products += weight * products;
    sums.pairs += weight * pairs;
  }
}
