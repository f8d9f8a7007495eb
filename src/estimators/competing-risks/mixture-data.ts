// What the mixture's fits to one table share, whatever their weights.
import { stepsTaken } from "../../models/survival/kaplan-meier.ts";
import { gather, rowsWhere, type Rows } from "../../models/rows.ts";
import type { Columns } from "../../numerics/columns/arithmetic.ts";
import { fallingOrder } from "../../numerics/order.ts";

/** A censored row is read at its time or the last grid point, whichever is earlier: a share of the way to point `g`. */
export type Censored = Readonly<Record<"row" | "until" | "g" | "share", number>>;

export interface MixtureData {
  readonly time: Float64Array;
  readonly status: Float64Array;
  /** The times at which incidence is matched. */
  readonly grid: Float64Array;
  /** The first grid point at or after each row's time, or the grid's length if there is none. */
  readonly cell: Int32Array;
  /** The rows of each stratum of censoring, from the last time back. */
  readonly strata: readonly Int32Array[];
  readonly censored: readonly Censored[];
  /** Rows with the same values in every column have one pattern, and the equations need only its totals. */
  readonly pattern: Int32Array;
  /** A row of each pattern. */
  readonly examples: Rows;
}

/** The rows of each group, where groups are numbered from 0. */
export function rowsBy(group: Int32Array): number[][] {
  const rows: number[][] = [];
  group.forEach((own, row) => (rows[own] ??= []).push(row));
  return rows;
}

function patternsOf(columns: Columns): Pick<MixtureData, "pattern" | "examples"> {
  const known = new Map<number, number>();
  const examples: number[] = [];
  const pattern = new Int32Array(columns[0].length);
  for (let row = 0; row < pattern.length; row++) {
    const key = columns.reduce((total, column) => Math.PI * total + column[row], 0);
    const found = known.get(key);
    // Two patterns that chance to share a key are only split into more than they need be.
    if (found !== undefined && columns.every((column) => column[row] === column[examples[found]])) pattern[row] = found;
    else known.set(key, (pattern[row] = examples.push(row) - 1));
  }
  return { pattern, examples };
}

function censoredAt(row: number, time: number, grid: Float64Array): Censored {
  const until = Math.min(time, grid[grid.length - 1]);
  const g = stepsTaken(grid, until, "before");
  const from = g === 0 ? 0 : grid[g - 1];
  return { row, until, g, share: grid[g] > from ? (until - from) / (grid[g] - from) : 0 };
}

/** `columns` must determine every regressor. `stratum` numbers each row's stratum of censoring. */
export function mixtureData(
  time: Float64Array,
  status: Float64Array,
  columns: Columns,
  stratum: Int32Array,
  grid: Float64Array,
): MixtureData {
  return {
    time,
    status,
    grid,
    cell: new Int32Array(time.length).map((_, row) => stepsTaken(grid, time[row], "before")),
    strata: rowsBy(stratum).map((rows) => fallingOrder(gather(time, rows)).map((at) => rows[at])),
    censored: rowsWhere(time.length, (row) => status[row] === 0).map((row) => censoredAt(row, time[row], grid)),
    ...patternsOf(columns),
  };
}
