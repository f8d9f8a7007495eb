// The least variance that can be found at every number of measured cells, by changing one cluster's row at a time.
import { eliminate } from "../../../src/numerics/elimination.ts";
import { sumOf } from "../../../src/numerics/sums.ts";
import { precisionsFor } from "../additions/pooling.ts";
import { addInformation, flattened, meanModel } from "../gls.ts";
import type { Wedge } from "../inputs.ts";
import { correctsSandwich } from "../lone-clusters.ts";
import { groupsOf, type Group } from "../plan.ts";
import type { SearchKeys } from "./keys.ts";
import { admissibility, allRows, entriesOf, neighboursOf, startingRows } from "./rows.ts";

const keptAtEachSize = 4;
const mostRowsToTry = 200;
const mostRemembered = 20_000;

/** One cluster's row, with the entries of the lower triangle of its X′V⁻¹X that are not 0. */
interface Row {
  readonly text: string;
  readonly measured: readonly number[];
  readonly places: Int32Array;
  readonly values: Float64Array;
  neighbours?: readonly Row[];
  /** v′X′V⁻¹Xv, for the v of the candidate that was last worked on. */
  bound: number;
  boundFor?: Candidate;
}

interface Candidate {
  /** One for each cluster. */
  readonly rows: readonly Row[];
  readonly cells: number;
  /** On the effect, once the periods are eliminated. */
  readonly information: number;
  isDropped?: boolean;
}

export class LayoutSearch {
  /** By their number of cells, the best first. */
  private readonly kept: Candidate[][];
  private readonly queue: Candidate[] = [];
  private done = 0;
  private readonly known = new Map<string, Row>();
  private readonly every: readonly Row[] | undefined;
  private readonly admissible: RegExp;
  private readonly complete: Group;
  private readonly precisionOf: (group: Group) => Float64Array;
  private readonly order: number;
  private readonly isByPeriod: boolean;
  private readonly total: Float64Array;
  private readonly others: Float64Array;
  private readonly work: Float64Array;
  /** vv′, with the entries off its diagonal doubled. */
  private readonly outer: Float64Array;
  private readonly floors: Float64Array;
  /** By period: the clusters that are measured. */
  private readonly measuring: Int32Array;

  constructor(
    private readonly study: Wedge,
    keys: SearchKeys,
  ) {
    this.complete = this.groupOf("1".padStart(keys.periods, "0"));
    this.precisionOf = precisionsFor(study)(study, [this.complete]);
    this.order = meanModel(study, [this.complete]).order;
    this.isByPeriod = study.timeModel === "categorical";
    [this.total, this.others, this.work, this.outer] = [0, 1, 2, 3].map(() => new Float64Array(this.order ** 2));
    this.floors = new Float64Array(this.order);
    this.measuring = new Int32Array(keys.periods);
    this.admissible = admissibility(keys);
    this.kept = Array.from({ length: keys.clusters * keys.periods + 1 }, () => []);
    this.every = allRows(keys, mostRowsToTry)?.map((text) => this.rowOf(text));
    const starts = Array.from({ length: keys.periods }, (_, less) => {
      const rows = startingRows(keys, keys.periods - less).map((text) => this.rowOf(text));
      const start = { rows, cells: sumOf(rows, ({ measured }) => measured.length), information: this.load(rows) };
      if (!this.hasLonePeriod() && start.information > this.toBeat(start.cells)) this.offer(start);
      return start;
    });
    // A start that cannot itself be analysed may be one change from a layout that can.
    if (this.queue.length === 0) this.queue.push(...starts);
  }

  get progress(): { done: number; total: number } {
    return { done: this.done, total: this.queue.length };
  }

  /** The best at each number of cells that has one, from the fewest up. */
  get best(): string[][] {
    return this.kept.flatMap(([first]) => (first ? [first.rows.map(({ text }) => text)] : []));
  }

  /** Works on the oldest candidate that is waiting. False once there is none. */
  step(): boolean {
    if (this.done === this.queue.length) return false;
    const candidate = this.queue[this.done++];
    if (!candidate.isDropped) this.tryChanges(candidate);
    if (this.known.size > mostRemembered) {
      for (const row of this.known.values()) row.neighbours = undefined;
      this.known.clear();
    }
    return true;
  }

  private tryChanges(candidate: Candidate): void {
    const { total, others, work, order, measuring } = this;
    this.load(candidate.rows);
    this.fillOuter();
    const whole = sumOf(candidate.rows, (row) => this.boundOf(row, candidate));
    const present = [...new Set(candidate.rows)];
    for (const row of present) {
      others.set(total);
      this.add(row, -1, others);
      // Subtraction leaves rounding error where a period is now measured by nobody.
      for (const period of this.isByPeriod ? row.measured.filter((at) => measuring[at] === 0) : [])
        for (let other = 0; other < order; other++) others[period * order + other] = others[other * order + period] = 0;
      for (const next of this.every ?? [...present, ...this.neighboursOf(row)]) {
        const cells = candidate.cells - row.measured.length + next.measured.length;
        const toBeat = this.toBeat(cells);
        // The information is the least v′Mv over the v that end in 1, so any one v bounds it, at far less cost.
        if (next === row || whole - row.bound + this.boundOf(next, candidate) <= toBeat) continue;
        work.set(others);
        this.add(next, 1, work);
        const information = this.hasLonePeriod() ? 0 : this.informationInWork();
        for (const period of next.measured) measuring[period]--;
        if (information > toBeat)
          this.offer({ rows: candidate.rows.with(candidate.rows.indexOf(row), next), cells, information });
      }
      for (const period of row.measured) measuring[period]++;
    }
  }

  /** Sums some rows into `total` and `measuring`, and leaves `work` eliminated. */
  private load(rows: readonly Row[]): number {
    this.total.fill(0);
    this.measuring.fill(0);
    for (const row of rows) this.add(row, 1, this.total);
    this.work.set(this.total);
    return this.informationInWork();
  }

  private add({ places, values, measured }: Row, sign: number, into: Float64Array): void {
    for (let at = 0; at < places.length; at++) into[places[at]] += sign * values[at];
    for (const period of measured) this.measuring[period] += sign;
  }

  private informationInWork(): number {
    const { work, total, order } = this;
    const last = order * order - 1;
    const gross = work[last] + total[last];
    eliminate(work, order, order - 1, this.floors);
    return work[last] > 1e-9 * gross ? work[last] : 0;
  }

  /** From the eliminated `work`: v is the effect's column less its regression on the periods'. */
  private fillOuter(): void {
    const { work, outer, order } = this;
    const v = new Float64Array(order).fill(1, order - 1);
    for (let k = order - 2; k >= 0; k--) {
      for (let j = k + 1; j < order && work[k * order + k] > 0; j++)
        v[k] -= (work[j * order + k] * v[j]) / work[k * order + k];
    }
    for (let j = 0; j < order; j++) for (let k = 0; k <= j; k++) outer[j * order + k] = (j === k ? 1 : 2) * v[j] * v[k];
  }

  private boundOf(row: Row, candidate: Candidate): number {
    if (row.boundFor === candidate) return row.bound;
    const [{ places, values }, { outer }] = [row, this];
    let bound = 0;
    for (let at = 0; at < places.length; at++) bound += values[at] * outer[places[at]];
    row.boundFor = candidate;
    return (row.bound = bound);
  }

  /** A corrected sandwich cannot be computed if one cluster alone measures some period. */
  private hasLonePeriod(): boolean {
    return this.isByPeriod && correctsSandwich(this.study) && this.measuring.includes(1);
  }

  private toBeat(cells: number): number {
    return (1 + 1e-9) * (this.kept[cells][keptAtEachSize - 1]?.information ?? 0);
  }

  /** Layouts of the same information, such as mirror images, count as one. */
  private offer(candidate: Candidate): void {
    const { cells, information } = candidate;
    const kept = this.kept[cells];
    if (kept.some((other) => Math.abs(other.information - information) <= 1e-9 * information)) return;
    kept.push(candidate);
    kept.sort((a, b) => b.information - a.information);
    for (const dropped of kept.splice(keptAtEachSize)) dropped.isDropped = true;
    this.queue.push(candidate);
  }

  private neighboursOf(row: Row): readonly Row[] {
    this.known.set(row.text, row);
    return (row.neighbours ??= neighboursOf(row.text, this.admissible).map((text) => this.rowOf(text)));
  }

  private groupOf(text: string): Group {
    return groupsOf({ ...this.study, layout: [entriesOf(text)], clustersPerSequence: [1] })[0];
  }

  private rowOf(text: string): Row {
    const known = this.known.get(text);
    if (known) return known;
    const group = this.groupOf(text);
    const matrix = new Float64Array(this.order ** 2);
    // The complete row gives every period its column.
    const [, rows] = meanModel(this.study, [this.complete, group]).rows;
    addInformation(matrix, this.precisionOf(group), flattened(rows), 1);
    const places: number[] = [];
    matrix.forEach((value, place) => value !== 0 && places.push(place));
    const values = Float64Array.from(places.map((place) => matrix[place]));
    const row = { text, measured: group.measured, places: Int32Array.from(places), values, bound: 0 };
    this.known.set(text, row);
    return row;
  }
}
