import type { Cell, Table } from "../table/table.ts";

type Buffers = Map<string, Float64Array>;

function bufferOf(buffers: Buffers, name: string, length: number): Float64Array {
  const last = buffers.get(name);
  if (last?.length === length) return last;
  const hasRoom = last !== undefined && last.buffer.byteLength >= 8 * length;
  const resized = new Float64Array(hasRoom ? last.buffer : new ArrayBuffer(8 * Math.ceil(1.2 * length)), 0, length);
  buffers.set(name, resized);
  return resized;
}

/**
 * The one table on which every stage works. A unit is what is randomised: a person or a cluster. Units stand in their
 * order of entry, and each unit's rows stand together. A row is a person, or in a trial over periods a measurement.
 *
 * The table is reused from one trial to the next, so a stage must write every cell of the columns that it owns.
 */
export class Participants {
  units = 0;
  rows = 0;
  private readonly unitColumns: Buffers = new Map();
  private readonly rowColumns: Buffers = new Map();

  /** A column of the design's own, with a value for each unit. */
  byUnit(name: string): Float64Array {
    return bufferOf(this.unitColumns, name, this.units);
  }

  /** A column of the design's own, with `width` values for each row. */
  byRow(name: string, width = 1): Float64Array {
    return bufferOf(this.rowColumns, name, this.rows * width);
  }

  /** By unit: the people that it enrolled. */
  get size(): Float64Array {
    return this.byUnit("size");
  }

  /** By unit: its arm, from 0 for control; or its sequence. */
  get arm(): Float64Array {
    return this.byUnit("arm");
  }

  /** By unit: its stratum, from 0. */
  get stratum(): Float64Array {
    return this.byUnit("stratum");
  }

  /** By row, where there are subclusters: the lowest one that holds it, from 0 within its cluster. */
  get subcluster(): Float64Array {
    return this.byRow("subcluster");
  }

  /** By row: its unit, from 0. */
  get unit(): Float64Array {
    return this.byRow("unit");
  }

  /** By row: the treatment that was assigned, 0 for control. */
  get assigned(): Float64Array {
    return this.byRow("assigned");
  }

  /** By row: the treatment whose outcome the person has. */
  get received(): Float64Array {
    return this.byRow("received");
  }

  /** By row: the date of entry. */
  get entry(): Float64Array {
    return this.byRow("entry");
  }

  /** By row: the time from entry to the end of the trial. */
  get plannedEnd(): Float64Array {
    return this.byRow("plannedEnd");
  }

  /** By row: the time from entry to dropout, or Infinity. */
  get dropout(): Float64Array {
    return this.byRow("dropout");
  }

  /** By row: the outcome. A time to an event is uncensored until the trial is cut. */
  get y(): Float64Array {
    return this.byRow("y");
  }

  /** By row: 1 if the event was seen. */
  get status(): Float64Array {
    return this.byRow("status");
  }

  /** By row: what a loss may depend on. It is a binary outcome itself, or a continuous one in standard units. */
  get score(): Float64Array {
    return this.byRow("score");
  }

  /** By row: 1 if it gives no outcome. */
  get lost(): Float64Array {
    return this.byRow("lost");
  }

  /** Whether a row is in the table that an analysis sees. */
  isSeen(row: number): boolean {
    return this.lost[row] === 0;
  }

  /** A column of the units, repeated for each of their rows. */
  spread(ofUnits: Float64Array, into: Float64Array): Float64Array {
    const { unit } = this;
    for (let row = 0; row < unit.length; row++) into[row] = ofUnits[unit[row]];
    return into;
  }

  /** Copies the columns of a trial that is made of these of our units and rows, but for those that are named. */
  copyFrom(part: Participants, units: readonly number[], rows: readonly number[], except: readonly string[]): void {
    for (const [name, values] of part.unitColumns) {
      const own = except.includes(name) ? undefined : this.byUnit(name);
      for (let at = 0; own && at < units.length; at++) own[units[at]] = values[at];
    }
    for (const [name, values] of part.rowColumns) {
      const width = values.length / rows.length;
      const own = except.includes(name) ? undefined : this.byRow(name, width);
      for (let at = 0; own && at < rows.length; at++)
        for (let k = 0; k < width; k++) own[rows[at] * width + k] = values[at * width + k];
    }
  }

  /** A column's values plus 1, as labels are written. With no column, the rows' own numbers. */
  labels(name: string, ofRows?: Float64Array): Float64Array {
    const labels = this.byRow(`${name} label`);
    for (let row = 0; row < labels.length; row++) labels[row] = 1 + (ofRows ? ofRows[row] : row);
    return labels;
  }

  /** The table that an analysis sees: these columns without the lost. Each of our rows has `width` rows in them. */
  observed(columns: Readonly<Record<string, ArrayLike<Cell>>>, width = 1): Table {
    const { lost } = this;
    if (!lost.includes(1)) return { columns };
    let count = 0;
    const kept = this.byRow("kept", width);
    for (let at = 0; at < kept.length; at++) if (lost[Math.floor(at / width)] === 0) kept[count++] = at;
    const select = (name: string, values: ArrayLike<Cell>): ArrayLike<Cell> => {
      if (!(values instanceof Float64Array)) return Array.from(kept.subarray(0, count), (at) => values[at]);
      const selected = bufferOf(this.rowColumns, `observed ${name}`, count);
      for (let at = 0; at < count; at++) selected[at] = values[kept[at]];
      return selected;
    };
    return { columns: Object.fromEntries(Object.entries(columns).map(([name, all]) => [name, select(name, all)])) };
  }
}
