// A layout from the cells of a spreadsheet, which may have a title, a header, and columns of labels or notes.
import { InputError, show } from "../../src/study/errors.ts";
import { tidyCell } from "../../src/table/cells.ts";
import { numberIn } from "../../src/table/columns.ts";
import type { Cell } from "../../src/table/table.ts";
import { readLayout, type Layout } from "./layout.ts";

/** Null for an empty cell, and NaN for text. No entry has a thousands separator, so a comma is a decimal mark. */
function entryIn(cell: Cell | undefined): number | null {
  const tidy = tidyCell(cell);
  if (tidy === null || /^[-–—]$/.test(String(tidy))) return null;
  return numberIn(typeof tidy === "string" ? tidy.replace(",", ".") : tidy);
}

const isNumber = (entry: number | null): entry is number => entry !== null && !Number.isNaN(entry);

/** Whether a row or column holds only names, or numbers that no layout has, such as 1, 2, 3 or years. */
function isLabels(line: readonly (number | null)[]): boolean {
  const filled = line.filter((entry) => entry !== null);
  const numbers = filled.filter(isNumber);
  if (numbers.length === 0) return filled.length > 0;
  return (
    numbers.length > 1 && numbers.some((value) => value > 1) && numbers.every((value, k) => value === numbers[0] + k)
  );
}

/** A spreadsheet copies its cells with tabs between them. Text from elsewhere may have semicolons, commas or spaces. */
export function pastedGrid(text: string): string[][] {
  if (text.length > 1e6) throw new InputError({ message: "A layout must be under a million characters." });
  const mark = ["\t", ";", ","].find((each) => text.includes(each));
  return text.split(/\r\n?|\n/).map((line) => (mark ? line.split(mark) : line.trim().split(/ +/)));
}

export function layoutFromGrid(grid: readonly (readonly Cell[])[]): Layout {
  const rows = grid
    .map((cells, index) => ({ number: index + 1, cells, entries: cells.map(entryIn) }))
    .filter(({ entries }) => entries.some((entry) => entry !== null));
  while (rows.length > 0 && isLabels(rows[0].entries)) rows.shift();
  while (rows.length > 0 && !rows[rows.length - 1].entries.some(isNumber)) rows.pop();
  if (rows.length < 2)
    throw new InputError({ message: "There must be a row of 0s and 1s for each sequence, and at least two." });

  const column = (index: number): (number | null)[] => rows.map(({ entries }) => entries[index] ?? null);
  const isBlank = (index: number): boolean => column(index).every((entry) => entry === null);
  let [first, end] = [0, rows.reduce((most, { entries }) => Math.max(most, entries.length), 0)];
  while (first < end && (isBlank(first) || isLabels(column(first)))) first++;
  while (end > first && !column(end - 1).some(isNumber)) end--;

  const layout = rows.map(({ number, cells, entries }) => {
    if (entries.length < end) {
      throw new InputError({
        message: `Row ${number} has ${entries.length} cells, but another has ${end}. Leave a cell empty where a period is not measured.`,
      });
    }
    return entries.slice(first, end).map((entry, period) => {
      if (entry === null || (entry >= 0 && entry <= 1)) return entry;
      const where = `Row ${number}, column ${first + period + 1} holds ${show(cells[first + period])}`;
      throw new InputError({
        message: `${where}, but must hold 0 (control), 1 (treated), a fraction, or nothing (not measured).`,
      });
    });
  });
  return readLayout(layout, "layout") as Layout;
}
