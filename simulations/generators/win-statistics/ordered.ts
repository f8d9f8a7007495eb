// Trials with one ordered outcome. Many participants in one category of one cell are held as one row with a weight.
import { cutsOf, meanOver, sharesAt } from "../../../calculators/win-statistics/categories.ts";
import { cutsBelow } from "../../../calculators/win-statistics/hierarchy/margins.ts";
import type { WinStudy } from "../../../calculators/win-statistics/inputs.ts";
import { categoriesOf, latentIccIn } from "../../../calculators/win-statistics/model.ts";
import { categoriesWith, gapWith, summaryChances } from "../../../calculators/win-statistics/summary.ts";
import type { OrderedLevel, Sample } from "../../../src/estimators/win-statistics/pairs/sample.ts";
import { normalCdf } from "../../../src/numerics/distributions.ts";
import type { Stream } from "../../../src/random/stream.ts";
import type { Table } from "../../../src/table/table.ts";
import type { Participants } from "../../../src/trial/participants.ts";
import type { Hypothesis } from "../../../src/trial/stage.ts";
import { cellDrawer, designColumns, emptySample, type Trials } from "./cells.ts";

export class OrderedTrials implements Trials {
  private readonly drawCells: (stream: Stream) => Int32Array;
  /** By arm. Without cuts the outcome is the score itself, and the arms are `gap` apart. */
  private readonly cuts?: readonly (readonly number[])[];
  private readonly gap: number = 0;
  private readonly between: number;
  private readonly within: number;
  private readonly counts: Int32Array;
  private values = new Float64Array(0);
  private sample: Sample;

  constructor(private readonly study: WinStudy) {
    const categories = study.controlProbabilities ? categoriesOf(study) : categoriesWith(summaryChances(study));
    if (categories) this.cuts = [cutsOf(categories.control), cutsOf(categories.treated)];
    else this.gap = gapWith(summaryChances(study));
    const latentIcc = latentIccIn(study);
    [this.between, this.within] = [Math.sqrt(latentIcc), Math.sqrt(1 - latentIcc)];
    this.counts = new Int32Array(categories?.control.length ?? 0);
    this.drawCells = cellDrawer(study);
    this.sample = this.allocate(0);
  }

  respond({ size, received, y }: Participants, stream: Stream, hypothesis: Hypothesis): void {
    for (let unit = 0, row = 0; unit < size.length; unit++) {
      const centre = this.between > 0 ? this.between * stream.normal() : 0;
      for (const end = row + size[unit]; row < end; row++) {
        const arm = hypothesis === "effect" ? received[row] : 0;
        const score = centre + this.within * stream.normal();
        y[row] = this.cuts ? 1 + cutsBelow(this.cuts[arm], score) : score + (0.5 - arm) * this.gap;
      }
    }
  }

  outcomeColumns({ y }: Participants): Table["columns"] {
    return { y };
  }

  tiesWithin(arm: number): number {
    const shares = this.cuts ? sharesAt(this.cuts[arm], 0) : [];
    return meanOver(shares, shares);
  }

  draw(stream: Stream, hypothesis: Hypothesis): Sample {
    const cells = this.drawCells(stream);
    let rows = 0;
    for (let cell = 0; cell < cells.length; cell++) rows += Math.min(cells[cell], this.counts.length || Infinity);
    if (rows > this.values.length) this.sample = this.allocate(Math.ceil(1.2 * rows));
    this.sample.size = 0;
    for (let cell = 0, centre = 0; cell < cells.length; cell++) {
      if (cell % 2 === 0 && this.between > 0) centre = this.between * stream.normal();
      const arm = hypothesis === "effect" ? cell % 2 : 0;
      if (this.cuts) this.drawCategories(stream, cell, cells[cell], centre, this.cuts[arm]);
      else {
        const mean = centre + (0.5 - arm) * this.gap;
        for (let left = cells[cell]; left > 0; left--) this.add(cell, mean + this.within * stream.normal(), 1);
      }
    }
    return this.sample;
  }

  table(sample: Sample, stream: () => Stream): Table {
    const { size, weights, arms, clusters } = sample;
    const total = weights.subarray(0, size).reduce((a, b) => a + b, 0);
    const [rows, random] = [new Int32Array(total), stream()];
    for (let row = 0, start = 0, end = 0; row < size; row++) {
      rows.fill(row, end, (end += weights[row]));
      if (row + 1 < size && arms[row + 1] === arms[row] && clusters?.index[row + 1] === clusters?.index[row]) continue;
      // A cell's rows would otherwise come sorted by outcome.
      random.shuffle(rows.subarray(start, (start = end)));
    }
    return { columns: { ...designColumns(sample, rows), y: Float64Array.from(rows, (row) => -this.values[row]) } };
  }

  private allocate(rows: number): Sample {
    const { length: count } = this.counts;
    const level: OrderedLevel = {
      kind: "ordered",
      values: (this.values = new Float64Array(rows)),
      events: undefined,
      threshold: 0,
    };
    return { ...emptySample(this.study, rows), levels: [level], categories: this.cuts && { lowest: -count, count } };
  }

  private drawCategories(stream: Stream, cell: number, size: number, centre: number, cuts: readonly number[]): void {
    const { counts, within } = this;
    if (size <= counts.length) {
      for (let left = size; left > 0; left--) this.add(cell, 1 + cutsBelow(cuts, centre + within * stream.normal()), 1);
    } else if (size <= 8 * counts.length) {
      for (let left = size; left > 0; left--) counts[cutsBelow(cuts, centre + within * stream.normal())]++;
      for (let category = 0; category < counts.length; category++) {
        if (counts[category] > 0) this.add(cell, category + 1, counts[category]);
        counts[category] = 0;
      }
    } else {
      // A multinomial, as each category's binomial share of those who are left.
      for (let category = 0, left = size, tail = 1; left > 0; category++) {
        const beyond = category < cuts.length ? normalCdf((centre - cuts[category]) / within) : 0;
        const count = beyond === 0 ? left : stream.binomial(left, Math.max(0, 1 - beyond / tail));
        if (count > 0) this.add(cell, category + 1, count);
        left -= count;
        tail = beyond;
      }
    }
  }

  private add(cell: number, outcome: number, weight: number): void {
    const { sample } = this;
    const row = sample.size++;
    sample.arms[row] = cell & 1;
    sample.weights[row] = weight;
    if (sample.clusters) sample.clusters.index[row] = cell >> 1;
    this.values[row] = -outcome;
  }
}
