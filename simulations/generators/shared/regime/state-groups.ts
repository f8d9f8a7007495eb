// Trials of discrete states and a normal outcome, drawn as each state's count, mean and spread at a cost that does not
// grow with the size. The rows are drawn from those only if an analysis asks for them.
import type { GroupedTable } from "../../../../src/estimators/regime/learner.ts";
import { Stream } from "../../../../src/random/stream.ts";
import type { Table } from "../../../../src/table/table.ts";
import type { Hypothesis } from "../../../../src/trial/stage.ts";

export interface State {
  readonly values: Readonly<Record<string, number>>;
  readonly chance: number;
  /** Of the outcome `y`, whose SD is 1. In null trials it is 0. */
  readonly mean: number;
}

export class StateGroups implements GroupedTable {
  readonly outcome = "y";
  readonly table: Table;
  readonly counts: Float64Array;
  readonly spread: Float64Array;
  private readonly means: Float64Array;

  constructor(private readonly states: readonly State[]) {
    [this.counts, this.means, this.spread] = [0, 1, 2].map(() => new Float64Array(states.length));
    this.table = { columns: { ...this.columnsOf(Int32Array.from(states.keys())), y: this.means } };
  }

  /** The table must be read before the next draw. */
  draw(stream: Stream, size: number, hypothesis: Hypothesis): Table {
    const { states, counts, means, spread } = this;
    let [people, chance] = [size, 1];
    for (let group = 0; group < states.length; group++) {
      const state = states[group];
      const count = group === states.length - 1 ? people : stream.binomial(people, state.chance / chance);
      people -= counts[group] = count;
      chance -= state.chance;
      means[group] = count > 0 ? (hypothesis === "effect" ? state.mean : 0) + stream.normal() / Math.sqrt(count) : 0;
      spread[group] = stream.chiSquare(count - 1);
    }
    const seed = stream.index(2 ** 32);
    return new LateTable(() => this.rows(new Stream(seed), size));
  }

  private columnsOf(groups: Int32Array): Record<string, Float64Array> {
    const column = (name: string): Float64Array => {
      const values = this.states.map((state) => state.values[name]);
      return new Float64Array(groups.length).map((_, row) => values[groups[row]]);
    };
    return Object.fromEntries(Object.keys(this.states[0].values).map((name) => [name, column(name)]));
  }

  /** Given its mean and spread, a normal sample's deviations point in a uniformly random direction. */
  private rows(stream: Stream, size: number): Table["columns"] {
    const { counts, means, spread } = this;
    const groups = new Int32Array(size);
    counts.reduce((start, count, group) => (groups.fill(group, start, start + count), start + count), 0);
    stream.shuffle(groups);
    const y = new Float64Array(size).map(() => stream.normal());
    const [centres, squares] = [0, 1].map(() => new Float64Array(counts.length));
    groups.forEach((group, row) => (centres[group] += y[row] / counts[group]));
    groups.forEach((group, row) => (squares[group] += (y[row] -= centres[group]) ** 2));
    groups.forEach((group, row) => (y[row] = means[group] + y[row] * Math.sqrt(spread[group] / (squares[group] || 1))));
    return { id: y.map((_, row) => row + 1), ...this.columnsOf(groups), y };
  }
}

class LateTable implements Table {
  #columns: Table["columns"] | undefined;
  readonly #make: () => Table["columns"];

  constructor(make: () => Table["columns"]) {
    this.#make = make;
  }

  get columns(): Table["columns"] {
    return (this.#columns ??= this.#make());
  }
}
