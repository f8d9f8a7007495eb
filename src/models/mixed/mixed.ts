// The linear mixed model for clusters measured at one or more times, by restricted maximum likelihood (REML).
import { BoundedNewton } from "../../numerics/bounded-newton.ts";
import { dot } from "../../numerics/cholesky.ts";
import { solveLower, solveUpper } from "../../numerics/triangular.ts";
import { FitError } from "../../study/errors.ts";
import type { ClusterCells } from "../cells.ts";
import { MixedCriterion, type Components } from "./criterion.ts";
import type { PersonEffects } from "./person-effects.ts";
import { allocateEquations, Sandwich, type UnitEquations } from "../gee/sandwich.ts";
import { singularModel } from "../linear/normal-equations.ts";

/** One effect for the cluster; that and one for each cell; or cell effects whose correlation decays with their lag. */
export type CellCorrelation = "exchangeable" | "nested" | "decay";

const noComponents = { cluster: 0, cell: 0, decay: 1, person: 0 } as const;

/** Reuses its buffers between fits. Centre any variable whose mean dwarfs its spread. */
export class MixedModel {
  readonly coefficients: Float64Array;
  readonly components: Components = { ...noComponents };
  residualVariance = 0;
  /** −2 times the restricted log likelihood at its maximum. */
  criterion = 0;
  private readonly likelihood: MixedCriterion;
  private readonly scratch: Float64Array;
  private search = new BoundedNewton(1);
  private robust: { equations: UnitEquations; sandwich: Sandwich; products: Float64Array } | undefined;

  constructor(readonly cells: ClusterCells) {
    this.coefficients = new Float64Array(cells.order);
    this.scratch = new Float64Array(cells.order + 1);
    this.likelihood = new MixedCriterion(cells);
  }

  /** Fits the cells as they now stand. A variance that the data cannot tell from another is held at 0. */
  fit(correlation: CellCorrelation, people?: PersonEffects): void {
    const { likelihood, components, scratch } = this;
    const { order, count, starts } = this.cells;
    const repeated = people?.hasRepeats ? people : undefined;
    likelihood.prepare(repeated, correlation === "decay");
    if (likelihood.rows <= order) throw new FitError("The model has as many coefficients as there are rows.");
    const isConfounded = likelihood.longest === 1 || (correlation === "nested" && likelihood.rows === starts[count]);
    Object.assign(components, noComponents);
    if (likelihood.largest > 1) this.maximise(isConfounded ? "exchangeable" : correlation, repeated !== undefined);

    this.criterion = likelihood.evaluate(components);
    if (!Number.isFinite(this.criterion)) throw new FitError(`${singularModel} Or the outcome does not vary.`);
    const width = order + 1;
    const residual = likelihood.factor[width * width - 1];
    this.residualVariance = residual ** 2 / (likelihood.rows - order);
    // The vector (β, −1) solves L′x = (0, …, 0, −residual).
    scratch.fill(0);
    scratch[order] = -residual;
    solveUpper(likelihood.factor, width, scratch);
    for (let k = 0; k < order; k++) this.coefficients[k] = scratch[k];
  }

  /** The model-based variance of a contrast of the coefficients. */
  variance(contrast: ArrayLike<number>): number {
    const { scratch } = this;
    scratch.set(contrast);
    solveLower(this.likelihood.factor, scratch.length, scratch);
    scratch[this.cells.order] = 0;
    return this.residualVariance * dot(scratch, scratch);
  }

  /**
   * Satterthwaite's degrees of freedom for a contrast, after an exchangeable fit. With the REML criterion D and the
   * contrast's variance v as functions of the variance ratio γ, 1/df = 1/(N − p) + (d ln v/dγ)²/D″.
   */
  satterthwaiteDf(contrast: ArrayLike<number>): number {
    const { likelihood, components, criterion, residualVariance } = this;
    const residualDf = likelihood.rows - this.cells.order;
    if (components.cluster === 0) return residualDf;
    const step = 1e-3 * (components.cluster + 1 / likelihood.largest);
    const [below, above] = [-step, step].map((move) => {
      const D = likelihood.evaluate({ ...components, cluster: components.cluster + move });
      const profiled = likelihood.factor[likelihood.factor.length - 1] ** 2 / residualDf;
      return { D, logV: Math.log((this.variance(contrast) * profiled) / residualVariance) };
    });
    likelihood.evaluate(components);
    const [slope, curvature] = [
      (above.logV - below.logV) / (2 * step),
      (above.D - 2 * criterion + below.D) / step ** 2,
    ];
    return curvature > 0 ? 1 / (1 / residualDf + slope ** 2 / curvature) : residualDf;
  }

  /** The sandwich of the last fit, yet to be updated. Its model-based scale is `residualVariance`. */
  sandwich(): Sandwich {
    const { order, count, starts } = this.cells;
    const width = order + 1;
    if (!this.robust) {
      const equations = allocateEquations(starts.length - 1, order);
      this.robust = { equations, sandwich: new Sandwich(equations), products: new Float64Array(width * width) };
    }
    const { equations, sandwich, products } = this.robust;
    equations.count = count;
    for (let cluster = 0; cluster < count; cluster++) {
      this.likelihood.clusterProducts(cluster, this.components, products);
      for (let j = 0; j < order; j++) {
        let score = products[order * width + j];
        for (let k = 0; k < order; k++) {
          const entry = products[k < j ? j * width + k : k * width + j];
          equations.information[(cluster * order + j) * order + k] = entry;
          score -= entry * this.coefficients[k];
        }
        equations.scores[cluster * order + j] = score;
      }
    }
    return sandwich;
  }

  /** Searches over log(1 + rows × variance), in which the criterion is nearly quadratic and a variance of 0 is finite. */
  private maximise(correlation: CellCorrelation, hasPeople: boolean): void {
    const { likelihood, components } = this;
    const rows = likelihood.largest;
    const dimensions = (correlation === "exchangeable" ? 1 : 2) + Number(hasPeople);
    if (this.search.order !== dimensions) this.search = new BoundedNewton(dimensions);
    const { search } = this;
    const upper = [30, correlation === "decay" ? Math.log1p(rows) : 30, 30];
    const place = (point: Float64Array): Components => {
      components.cluster = Math.expm1(point[0]) / rows;
      if (correlation === "nested") components.cell = Math.expm1(point[1]) / rows;
      if (correlation === "decay") components.decay = 1 - Math.expm1(point[1]) / rows;
      if (hasPeople) components.person = Math.expm1(point[dimensions - 1]);
      return components;
    };
    const searchFrom = (second: number): number => {
      search.point.fill(Math.log1p(second * rows));
      search.point[0] = Math.log1p(0.05 * rows);
      if (hasPeople) search.point[dimensions - 1] = 0.5;
      return search.minimise((point) => likelihood.evaluate(place(point)), upper);
    };

    let least = searchFrom(correlation === "decay" ? 0.3 : 0.02);
    const best = { ...place(search.point) };
    // Where the cells' variance is small, the criterion is nearly flat in the decay and may have a minimum at either end.
    if (correlation === "decay" && best.cluster * rows < 2 * likelihood.longest) {
      for (const second of [0, 1]) {
        const value = searchFrom(second);
        if (!(value < least - 1e-9)) continue;
        least = value;
        Object.assign(best, place(search.point));
      }
    }
    Object.assign(components, best, { decay: Math.max(0, best.decay) });
  }
}
