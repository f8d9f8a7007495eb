import { InputError, show } from "../study/errors.ts";
import { isRecord } from "../study/fields.ts";
import { formatInput } from "../study/format.ts";
import type { Warning } from "../study/results.ts";
import { rowCount } from "./outline.ts";

/** Null is an empty cell. */
export type Cell = number | string | null;

/** Columns of equal length, by name. Inside a simulation they may be Float64Arrays, with NaN for an empty cell. */
export interface Table {
  readonly columns: Readonly<Record<string, ArrayLike<Cell>>>;
  /** Each row's number in the file that it came from, for messages. */
  readonly rowNumbers?: ArrayLike<number>;
  /** Columns that cannot be used as they stand, with the reason. It is an error only to use one. */
  readonly doubts?: Readonly<Record<string, string>>;
  readonly warnings?: readonly Warning[];
}

/** A table that hears when rows are left out of it, so that an analysis can count those that its method used. */
export interface WatchedTable extends Table {
  readonly onRowsLeftOut?: (kept: Table) => void;
}

type LooseCell = Cell | boolean | undefined;

/** A table, a list of rows, or an object of columns. */
export type TableInput =
  Table | readonly Readonly<Record<string, LooseCell>>[] | Readonly<Record<string, ArrayLike<LooseCell>>>;

export const tableLimits = { bytes: 100_000_000, rows: 2_000_000, columns: 2000, cells: 30_000_000 } as const;

export { rowCount };

export function checkTableSize(rows: number, columns: number, qualifier = ""): void {
  const sizes = { rows, columns, cells: rows * columns };
  for (const name of ["rows", "columns", "cells"] as const) {
    if (sizes[name] > tableLimits[name]) {
      const [size, limit] = [sizes[name], tableLimits[name]].map(formatInput);
      throw new InputError({ message: `The table has ${qualifier}${size} ${name}, and the limit is ${limit}.` });
    }
  }
}

function toCell(value: unknown): Cell {
  if (value === undefined || value === null || value === "" || Number.isNaN(value)) return null;
  return typeof value === "number" ? value : String(value);
}

/** A column that is plain already, as a large file's are, is not copied. */
function plainCells(column: ArrayLike<unknown>): Cell[] {
  let isPlain = Array.isArray(column);
  for (let row = 0; isPlain && row < column.length; row++) isPlain = toCell(column[row]) === column[row];
  return isPlain ? (column as Cell[]) : Array.from(column, toCell);
}

const isColumn = (value: unknown): value is ArrayLike<unknown> => Array.isArray(value) || ArrayBuffer.isView(value);

function columnsOfRows(rows: readonly Record<string, unknown>[]): Record<string, unknown[]> {
  const names = new Set<string>();
  for (const row of rows) for (const name of Object.keys(row)) names.add(name);
  checkTableSize(rows.length, names.size);
  return Object.fromEntries([...names].map((name) => [name, rows.map((row) => row[name])]));
}

/** Checks what a caller passed, and gives plain arrays with null for every empty cell. */
export function toTable(input: unknown): Table {
  const rest = isRecord(input) && isRecord(input.columns) ? input : undefined;
  const given = Array.isArray(input) && input.every(isRecord) ? columnsOfRows(input) : (rest?.columns ?? input);
  if (!isRecord(given) || !Object.values(given).every(isColumn)) {
    throw new InputError({
      key: "data",
      message: `The table is ${show(input)}, but must be a list of rows, an object of columns, or what readTable gives.`,
    });
  }
  const entries = Object.entries(given as Record<string, ArrayLike<unknown>>);
  const rows = entries[0]?.[1].length ?? 0;
  if (rows === 0) throw new InputError({ key: "data", message: "The table has no rows." });
  checkTableSize(rows, entries.length);
  for (const [name, column] of entries) {
    if (column.length !== rows) {
      const message = `Column ${show(name)} has ${column.length} rows, but ${show(entries[0][0])} has ${rows}.`;
      throw new InputError({ key: "data", message });
    }
  }
  return { ...rest, columns: Object.fromEntries(entries.map(([name, column]) => [name, plainCells(column)])) };
}

/** The rows at the given positions, still numbered as in their file. */
export function selectRows(table: WatchedTable, rows: readonly number[]): Table {
  const entries = Object.entries(table.columns).map(([name, column]) => [name, rows.map((row) => column[row])]);
  const kept = {
    ...table,
    columns: Object.fromEntries(entries) as Table["columns"],
    rowNumbers: rows.map((row) => table.rowNumbers?.[row] ?? row + 1),
  };
  table.onRowsLeftOut?.(kept);
  return kept;
}
