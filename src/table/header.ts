// Finds the header among a file's first rows.
import { InputError } from "../study/errors.ts";
import { spelledNumber } from "./cells.ts";
import type { Cell } from "./table.ts";

export interface Row {
  /** As a spreadsheet numbers it. */
  readonly number: number;
  readonly cells: readonly Cell[];
  /** Cells that hold anything, missing-value marks included. */
  readonly filled: number;
}

export const isNumeric = (cell: Cell): boolean =>
  typeof cell === "number" || (cell !== null && Boolean(spelledNumber(cell, "point") ?? spelledNumber(cell, "comma")));

/** The first row that is nearly as full as the fullest; titles and notes above it are sparser. */
export function headerPosition(rows: readonly Row[]): number {
  const firstData = rows.findIndex((row) => row.filled > 1 && row.cells.filter(isNumeric).length >= row.filled / 2);
  const fullest = Math.max(...rows.map((row) => row.filled));
  // R and pandas leave the column of row names unnamed, so such a header is one cell short.
  const isFull = ({ filled, cells }: Row): boolean =>
    filled >= Math.min(fullest, Math.max(2, fullest - 1, 0.75 * fullest)) ||
    (filled === fullest - 1 && (cells[0] === null || (cells.length === filled && filled > 1)));
  const position = rows.findIndex(isFull);
  // With several unnamed columns the header is sparse too, but it still comes just before the numbers.
  const header =
    firstData > 0 && position >= firstData && !rows[position].cells.some((cell) => cell !== null && !isNumeric(cell))
      ? firstData - 1
      : position;
  if (rows[header].cells.every((cell) => cell === null || isNumeric(cell))) {
    throw new InputError({
      message: `Row ${rows[header].number} holds numbers where the column names should be. Add a header row.`,
    });
  }
  return header;
}

/** R's write.table starts each row with its name, and gives the header no cell for it. */
export const hasRowNames = (header: Row, below: readonly Row[]): boolean =>
  below.every(({ cells }) => cells.length === header.cells.length + 1 && cells[0] !== null) &&
  below.some(({ cells }) => cells.at(-1) !== null) &&
  new Set(below.map(({ cells }) => cells[0])).size === below.length;
