import { allocateEquations } from "../../models/gee/sandwich.ts";
import { solveNormalEquations } from "../../models/linear/normal-equations.ts";
import { FitError, refuse } from "../../study/errors.ts";
import type { LongitudinalOptions } from "./longitudinal-options.ts";
import { pseudoObservations, type Members } from "./pseudo-observations.ts";
import { ReplicatedGee } from "./replicated-gee.ts";
import { effectContrast, trajectoriesOf, type Trajectories } from "./trajectories.ts";
import { VisitBlock, type NormalEquations } from "./visit-block.ts";
import type { VisitPattern, Visits } from "./visits.ts";

const [largestCorrelation, mostIterations] = [0.99, 100];

/**
 * Li's weighted GEE for repeated measures, where V = σ²R(ρ) is over a person's visits. Weighted least squares for the
 * coefficients alternates with a moment estimate of ρ. One object serves trials with the same patterns of visits.
 */
export class LongitudinalGee extends ReplicatedGee<LongitudinalOptions> {
  readonly curves: Trajectories;
  readonly effect: readonly number[];
  readonly coefficients: Float64Array;
  correlation = 0;
  variance = 0;
  hasConverged = true;
  private readonly width: number;
  private readonly blocks = new Map<number, VisitBlock>();
  private readonly blockOf: VisitBlock[] = [];
  private readonly total: NormalEquations;

  constructor(
    options: LongitudinalOptions,
    private readonly patterns: readonly VisitPattern[],
    capacity: number,
  ) {
    const lastTime = patterns.reduce((last, { times }) => Math.max(last, times[times.length - 1]), 0);
    const { changeTime = 0, model } = options;
    if ((model === "embedded" || model === "piecewise") && changeTime >= lastTime) {
      refuse("changeTime", `\`changeTime\` is ${changeTime}, but must be before the last time, ${lastTime}.`);
    }
    const curves = trajectoriesOf(options);
    const order = curves.termNames.length + options.covariates.length;
    super(options, capacity, order, options.weights);
    this.curves = curves;
    this.effect = effectContrast(options, options.estimand, lastTime);
    this.width = options.covariates.length + 1;
    this.total = allocateEquations(1, order);
    this.coefficients = this.total.scores;
  }

  /** Centres `data.values` in place. */
  fit(data: Visits): void {
    const { options } = this;
    this.sortIntoBlocks(data);
    const outcomeMean = this.centre(data);
    const everyone = { count: data.count, values: data.values, blockOf: this.blockOf };
    const occupied = [...this.blocks.values()].filter(({ count }) => count > 0);
    const members =
      this.width === 1 && options.weights !== "estimated" ? pseudoObservations(everyone, occupied) : everyone;
    const isEstimated = options.correlation !== "independence" && options.fixedCorrelation === undefined;
    this.correlation = options.fixedCorrelation ?? 0;
    for (this.iterations = 0; ; this.iterations++) {
      this.solve(members);
      const next = this.residualCorrelation(members);
      this.hasConverged = !isEstimated || Math.abs(next - this.correlation) < 1e-8;
      if (this.hasConverged || this.iterations === mostIterations) break;
      this.correlation = next;
    }
    this.writeEquations(members);
    this.findInfluences();
    this.coefficients[0] += outcomeMean;
  }

  isEmpty(cell: number): boolean {
    return this.kept.cellCounts[cell] === 0 && this.curves.regimes.some((regime) => regime.cells.includes(cell));
  }

  /** Everyone is kept, since those outside the regimes still help to estimate the weights. */
  private sortIntoBlocks({ count, cell, pattern }: Visits): void {
    const { blocks, kept: people, options, cells } = this;
    for (const block of blocks.values()) block.count = 0;
    people.count = count;
    people.cellCounts.fill(0);
    this.used = 0;
    for (let person = 0; person < count; person++) {
      const key = pattern[person] * cells.length + cell[person];
      let block = blocks.get(key);
      if (!block) {
        block = new VisitBlock(
          this.curves,
          cell[person],
          this.patterns[pattern[person]],
          this.width,
          options.correlation,
        );
        blocks.set(key, block);
      }
      (this.blockOf[person] = block).count++;
      people.cellCounts[(people.cell[person] = cell[person])]++;
      if (block.designs.length > 0) this.used++;
    }
    const unfollowed = this.curves.regimes.find((regime) => regime.cells.every((at) => people.cellCounts[at] === 0));
    if (unfollowed) throw new FitError(`Nobody followed regime ${unfollowed.name}.`);
    if (this.used <= this.total.order) throw new FitError("The comparison has no more people than coefficients.");
    const weights = this.cellWeights();
    for (const block of blocks.values()) {
      block.weight = weights[block.cell];
      block.totals.fill(0);
    }
  }

  /** Centres each variable over all rows, sums it by block, and gives the outcome's mean. */
  private centre({ count, values }: Visits): number {
    const { width, blockOf } = this;
    let mean = 0;
    for (let variable = 0; variable < width; variable++) {
      // Summing distances from the first value leaves a constant variable at exactly 0.
      const origin = values[variable * blockOf[0].size];
      let [total, rows] = [0, 0];
      for (let person = 0; person < count; rows += blockOf[person++].size) {
        const { size } = blockOf[person];
        for (let visit = 0; visit < size; visit++) total += values[rows * width + variable * size + visit] - origin;
      }
      mean = origin + total / rows;
      for (let person = 0, start = 0; person < count; start += width * blockOf[person++].size) {
        const { size, totals } = blockOf[person];
        for (let at = variable * size; at < (variable + 1) * size; at++) totals[at] += values[start + at] -= mean;
      }
    }
    return mean;
  }

  /** (Σ W D′R⁻¹D) β = Σ W D′R⁻¹y, at the present ρ. */
  private solve({ count, values, blockOf }: Members): void {
    const { total, width } = this;
    total.information.fill(0);
    total.scores.fill(0);
    for (const block of this.blocks.values()) {
      block.setCorrelation(this.correlation);
      if (block.count > 0) block.addTerms(block.count, block.totals, 0, total, 0);
    }
    for (let person = 0, start = 0; width > 1 && person < count; start += width * blockOf[person++].size) {
      blockOf[person].addCovariates(values, start, total, 0);
    }
    solveNormalEquations(total.information, total.scores);
  }

  /** ρ is the weighted mean product of a person's residuals (neighbours only, under AR(1)), over σ². */
  private residualCorrelation({ count, values, blockOf, copies }: Members): number {
    const { width, coefficients } = this;
    const slopes = coefficients.subarray(0, this.curves.termNames.length);
    for (const block of this.blocks.values()) block.setMeans(slopes);
    const sums = { squares: 0, visits: 0, products: 0, pairs: 0 };
    let largest = 0;
    for (let person = 0, start = 0; person < count; start += width * blockOf[person++].size) {
      blockOf[person].addResiduals(values, start, coefficients, sums, copies ? copies[person] : 1);
      largest = Math.max(largest, Math.abs(values[start + width * blockOf[person].size - 1]));
    }
    this.variance = sums.squares / sums.visits;
    if (!(this.variance > 1e-20 * largest ** 2)) throw new FitError("The outcome does not vary about its fitted mean.");
    return sums.pairs > 0 ? Math.min(largestCorrelation, Math.max(0, sums.products / sums.pairs / this.variance)) : 0;
  }

  /** A person's information is Σ W D′R⁻¹D, and their score is Σ W D′R⁻¹y less that times β. */
  private writeEquations({ count, values, blockOf, copies }: Members): void {
    const { equations, width, coefficients } = this;
    const { order, information, scores } = equations;
    information.fill(0, 0, count * order * order);
    scores.fill(0, 0, count * order);
    equations.count = count;
    equations.copies = copies;
    for (let person = 0, start = 0; person < count; start += width * blockOf[person++].size) {
      if (blockOf[person].designs.length === 0) continue;
      blockOf[person].addTerms(1, values, start, equations, person);
      blockOf[person].addCovariates(values, start, equations, person);
      const top = person * order;
      for (let j = 0; j < order; j++) {
        let left = information[(top + j) * order + j] * coefficients[j];
        for (let k = 0; k < j; k++) {
          left += information[(top + j) * order + k] * coefficients[k];
          scores[top + k] -= information[(top + j) * order + k] * coefficients[j];
        }
        scores[top + j] -= left;
      }
    }
  }
}
