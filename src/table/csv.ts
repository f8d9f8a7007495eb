import { isRecord } from "../study/fields.ts";
import { isEmpty, plainNumber } from "./columns.ts";
import { rowCount, toTable, type Cell, type Table, type TableInput } from "./table.ts";

function csvCell(cell: Cell): string {
  if (isEmpty(cell)) return "";
  if (typeof cell !== "string") return String(cell);
  // A spreadsheet would run text that starts like a formula; the apostrophe makes it stay text.
  const text = /^\s*[=+\-@]|^[\t\r]/.test(cell) && !plainNumber.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export const csvLines = (rows: readonly (readonly Cell[])[]): string =>
  rows.map((row) => `${row.map(csvCell).join(",")}\n`).join("");

/** A table as CSV text, with numbers unrounded. */
export function toCsv(input: TableInput): string {
  const table = isRecord(input) && isRecord(input.columns) ? (input as unknown as Table) : toTable(input);
  const columns = Object.values(table.columns);
  const rows = Array.from({ length: rowCount(table) }, (_, row) => columns.map((column) => column[row]));
  return csvLines([Object.keys(table.columns), ...rows]);
}
