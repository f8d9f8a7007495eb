import { allocateEquations } from "../../models/gee/sandwich.ts";
import { solveNormalEquations } from "../../models/linear/normal-equations.ts";
import { FitError } from "../../study/errors.ts";
import { pseudoObservations, type Members } from "./pseudo-observations.ts";
import { correlationFrom, mostIterations, TrajectoryGee } from "./trajectory-gee.ts";
import { VisitBlock, type NormalEquations } from "./visit-block.ts";
import type { Visits } from "./visits.ts";

/**
 * Li's weighted GEE for repeated measures, where V = σ²R(ρ) is over a unit's visits. Weighted least squares for the
 * coefficients alternates with a moment estimate of ρ. A cluster's weight is W times its size.
 */
export class LongitudinalGee extends TrajectoryGee {
  private readonly total: NormalEquations = allocateEquations(1, this.equations.order);
  readonly coefficients = this.total.scores;
  private readonly blocks = new Map<number, VisitBlock>();
  private readonly blockOf: VisitBlock[] = [];

  fit(data: Visits): void {
    const { options } = this;
    this.sortIntoBlocks(data);
    const outcomeMean = this.centre(data);
    const everyone = { count: data.count, values: data.values, sizes: data.sizes, blockOf: this.blockOf };
    const occupied = [...this.blocks.values()].filter(({ count }) => count > 0);
    const areAlike = this.width === 1 && options.weights !== "estimated" && !data.sizes;
    const members = areAlike ? pseudoObservations(everyone, occupied) : everyone;
    this.correlation = options.fixedCorrelation ?? 0;
    for (this.iterations = 0; ; this.iterations++) {
      this.solve(members);
      const next = this.residualCorrelation(members);
      this.hasConverged = !this.estimatesCorrelation || Math.abs(next - this.correlation) < 1e-8;
      if (this.hasConverged || this.iterations === mostIterations) break;
      this.correlation = next;
    }
    this.writeEquations(members);
    this.findInfluences();
    this.coefficients[0] += outcomeMean;
  }

  private sortIntoBlocks(data: Visits): void {
    const [{ count, cell, pattern, sizes }, { blocks, options, cells }] = [data, this];
    const weights = this.weigh(data);
    for (const block of blocks.values()) block.count = 0;
    for (let unit = 0; unit < count; unit++) {
      const key = pattern[unit] * cells.length + cell[unit];
      let block = blocks.get(key);
      if (!block) {
        block = new VisitBlock(this.curves, cell[unit], this.patterns[pattern[unit]], this.width, options.correlation);
        blocks.set(key, block);
      }
      (this.blockOf[unit] = block).count += sizes ? sizes[unit] : 1;
    }
    for (const block of blocks.values()) {
      block.weight = weights[block.cell];
      block.totals.fill(0);
    }
  }

  /** Centres each variable over all rows, sums it by block, and gives the outcome's mean. */
  private centre({ count, values, sizes }: Visits): number {
    const { width, blockOf } = this;
    let mean = 0;
    for (let variable = 0; variable < width; variable++) {
      // Summing distances from the first value leaves a constant variable at exactly 0.
      const origin = values[variable * blockOf[0].size];
      let [total, rows] = [0, 0];
      for (let unit = 0; unit < count; rows += blockOf[unit++].size) {
        const { size } = blockOf[unit];
        for (let visit = 0; visit < size; visit++) total += values[rows * width + variable * size + visit] - origin;
      }
      mean = origin + total / rows;
      for (let unit = 0, start = 0; unit < count; start += width * blockOf[unit++].size) {
        const { size, totals } = blockOf[unit];
        const people = sizes ? sizes[unit] : 1;
        for (let at = variable * size; at < (variable + 1) * size; at++)
          totals[at] += people * (values[start + at] -= mean);
      }
    }
    return mean;
  }

  /** (Σ W D′R⁻¹D) β = Σ W D′R⁻¹y, at the present ρ. */
  private solve({ count, values, blockOf, sizes }: Members): void {
    const { total, width } = this;
    total.information.fill(0);
    total.scores.fill(0);
    for (const block of this.blocks.values()) {
      block.setCorrelation(this.correlation);
      if (block.count > 0) block.addTerms(block.count, block.totals, 0, total, 0);
    }
    for (let unit = 0, start = 0; width > 1 && unit < count; start += width * blockOf[unit++].size) {
      blockOf[unit].addCovariates(values, start, total, 0, sizes ? sizes[unit] : 1);
    }
    solveNormalEquations(total.information, total.scores);
  }

  private residualCorrelation({ count, values, blockOf, sizes, copies = sizes }: Members): number {
    const { width, coefficients } = this;
    const slopes = coefficients.subarray(0, this.curves.termNames.length);
    for (const block of this.blocks.values()) block.setMeans(slopes);
    const sums = { squares: 0, visits: 0, products: 0, pairs: 0 };
    let largest = 0;
    for (let unit = 0, start = 0; unit < count; start += width * blockOf[unit++].size) {
      blockOf[unit].addResiduals(values, start, coefficients, sums, copies ? copies[unit] : 1);
      largest = Math.max(largest, Math.abs(values[start + width * blockOf[unit].size - 1]));
    }
    this.variance = sums.squares / sums.visits;
    if (!(this.variance > 1e-20 * largest ** 2)) throw new FitError("The outcome does not vary about its fitted mean.");
    return correlationFrom(sums);
  }

  /** A unit's information is Σ W D′R⁻¹D, and its score is Σ W D′R⁻¹y less that times β. */
  private writeEquations({ count, values, blockOf, copies, sizes }: Members): void {
    const { equations, width, coefficients } = this;
    const { order, information, scores } = equations;
    information.fill(0, 0, count * order * order);
    scores.fill(0, 0, count * order);
    equations.count = count;
    equations.copies = copies;
    for (let unit = 0, start = 0; unit < count; start += width * blockOf[unit++].size) {
      if (blockOf[unit].designs.length === 0) continue;
      blockOf[unit].addTerms(1, values, start, equations, unit);
      blockOf[unit].addCovariates(values, start, equations, unit, 1);
      const top = unit * order;
      for (let j = 0; j < order; j++) {
        let left = information[(top + j) * order + j] * coefficients[j];
        for (let k = 0; k < j; k++) {
          left += information[(top + j) * order + k] * coefficients[k];
          scores[top + k] -= information[(top + j) * order + k] * coefficients[j];
        }
        scores[top + j] -= left;
      }
      if (!sizes) continue;
      for (let at = top; at < top + order; at++) scores[at] *= sizes[unit];
      for (let at = top * order; at < (top + order) * order; at++) information[at] *= sizes[unit];
    }
  }
}
