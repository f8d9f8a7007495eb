import { isEmpty, plainNumber } from "./columns.ts";
import { rowCount, type Cell, type Table } from "./table.ts";

function csvCell(cell: Cell): string {
  if (isEmpty(cell)) return "";
  if (typeof cell !== "string") return String(cell);
  // A spreadsheet would run text that starts like a formula; the apostrophe makes it stay text.
  const text = /^\s*[=+\-@]|^[\t\r]/.test(cell) && !plainNumber.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** A table as CSV text, with numbers unrounded. */
export function toCsv(table: Table): string {
  const columns = Object.values(table.columns);
  const lines = [Object.keys(table.columns).map(csvCell).join(",")];
  for (let row = 0, rows = rowCount(table); row < rows; row++) {
    lines.push(columns.map((column) => csvCell(column[row])).join(","));
  }
  return `${lines.join("\n")}\n`;
}
