// What a column looks like, for someone who is checking that their file was read as they meant.
import { counted } from "../study/format.ts";
import { calendarOf } from "./calendar.ts";
import { numberIn } from "./columns.ts";
import { levelsOf, type Level } from "./levels.ts";
import type { Table } from "./table.ts";

const rowsLookedAt = 50_000;

const known = new WeakMap<Table, Map<string, readonly Level[]>>();

/** The distinct values of a column, remembered for a table that does not change. One in doubt has none. */
export function valuesIn(table: Table, name: string, rows = Infinity): readonly Level[] {
  if (Object.hasOwn(table.doubts ?? {}, name)) return [];
  const found = known.get(table) ?? new Map<string, readonly Level[]>();
  const key = `${rows} ${name}`;
  const levels =
    found.get(key) ??
    levelsOf({ columns: { [name]: Array.prototype.slice.call(table.columns[name], 0, rows) } }, name).levels;
  known.set(table, found.set(key, levels));
  return levels;
}

export function kindOf(table: Table, name: string): string {
  if (Object.hasOwn(table.doubts ?? {}, name)) return "unclear";
  const levels = valuesIn(table, name, rowsLookedAt);
  const words = levels.filter(({ cell }) => Number.isNaN(numberIn(cell))).length;
  if (levels.length === 0) return "empty";
  if (levels.every(({ code }) => code === 0 || code === 1)) return words > 0 ? "yes or no" : "0 or 1";
  const calendar = levels.length <= 1000 ? calendarOf(levels.map(({ cell }) => cell)) : undefined;
  if (calendar === "ambiguous") return "dates";
  if (calendar && calendar.unit !== "numbered labels") return calendar.unit;
  if (words === 0) return levels.every(({ code }) => Number.isInteger(code)) ? "whole numbers" : "numbers";
  if (words < levels.length) return `numbers, and ${counted(words, "word")}`;
  return levels.length <= 100 && levels.some(({ count }) => count > 1)
    ? counted(levels.length, "category", "categories")
    : "labels";
}
