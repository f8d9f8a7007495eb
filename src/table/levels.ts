// A column as its distinct values, so that each is interpreted once however many rows hold it.
import { refuse, show } from "../study/errors.ts";
import type { CustomField } from "../study/fields.ts";
import { listed } from "../study/format.ts";
import { codeIn, isCode, type Code } from "./codes.ts";
import { cellsOf, isEmpty, refuseCell } from "./columns.ts";
import { rowCount, type Cell, type Table } from "./table.ts";

export interface Level {
  /** As the first row that has it writes it. */
  readonly cell: Code;
  readonly code: Code;
  readonly firstRow: number;
  count: number;
}

export interface Levels {
  /** In order of first appearance. Cells that differ only in letter case are one. */
  readonly levels: readonly Level[];
  /** Each row's level, or −1 for an empty cell. */
  readonly index: Int32Array;
}

export function levelsOf(table: Table, name: string, codeOf: (cell: Code) => Code = codeIn): Levels {
  const cells = cellsOf(table, name);
  const levels: Level[] = [];
  const index = new Int32Array(cells.length).fill(-1);
  const [byCell, byCode] = [new Map<Code, number>(), new Map<Code, number>()];
  for (let row = 0; row < cells.length; row++) {
    const cell = cells[row];
    if (cell === null || isEmpty(cell)) continue;
    let level = byCell.get(cell);
    if (level === undefined) {
      const code = codeOf(cell);
      level = byCode.get(code) ?? levels.push({ cell, code, firstRow: row, count: 0 }) - 1;
      byCell.set(cell, level);
      byCode.set(code, level);
    }
    levels[(index[row] = level)].count++;
  }
  return { levels, index };
}

export function recoded({ levels, index }: Levels, valueOf: (level: Level, position: number) => Cell): Cell[] {
  const values = levels.map(valueOf);
  const cells = new Array<Cell>(index.length);
  for (let row = 0; row < index.length; row++) cells[row] = index[row] < 0 ? null : values[index[row]];
  return cells;
}

/** The first few of some values, for a message. */
export function sampleOf(levels: readonly Pick<Level, "cell">[], most = 8): string {
  const shown = levels.slice(0, most).map(({ cell }) => show(cell));
  return listed(levels.length > most ? [...shown, `${levels.length - most} more`] : shown);
}

export type Codes = Code | readonly Code[];

export const listOf = (codes: Codes): Code[] => [codes].flat();

const validCodes = "a label or a number that the column holds, or a list of them";

/** Declares an option that names one or more of a column's values. */
export const codesField = {
  kind: "custom",
  valid: validCodes,
  read(value, path): Codes {
    const codes: unknown[] = [value].flat();
    if (codes.length > 0 && codes.length <= 1000 && codes.every(isCode)) return value as Codes;
    return refuse(path, `\`${path}\` is ${show(value)}, but must be ${validCodes}.`);
  },
} as const satisfies Partial<CustomField>;

/** The codes that an option gives. One that the column lacks is likely a slip, and is refused. */
export function codesAmong({ levels }: Levels, name: string, key: string, codes: Codes): Set<Code> {
  const absent = listOf(codes).find((code) => !levels.some((level) => level.code === codeIn(code)));
  if (absent !== undefined) {
    const holds = levels.length > 0 ? sampleOf(levels) : "nothing";
    refuse(key, `\`${key}\` names ${show(absent)}, but column ${show(name)} holds ${holds}.`);
  }
  return new Set(listOf(codes).map((code) => codeIn(code)));
}

/** 1 where a column holds one of an option's codes, and 0 where it holds another. */
export function matchesOf(table: Table, name: string, key: string, codes: Codes): Cell[] {
  const column = levelsOf(table, name);
  const wanted = codesAmong(column, name, key, codes);
  return recoded(column, ({ code }) => Number(wanted.has(code)));
}

/** Each row's place, from 1, in an option's list of all the column's values. */
export function placesOf(table: Table, name: string, key: string, given: Codes): Cell[] {
  // A list may be typed as one text, "mild, moderate, severe".
  const order = typeof given === "string" ? given.split(/\s*[,;]\s*/) : given;
  const codes = listOf(order).map((code) => codeIn(code));
  const twice = listOf(order).find((_, at) => codes.indexOf(codes[at]) < at);
  if (twice !== undefined) refuse(key, `\`${key}\` lists ${show(twice)} twice. Keep one.`);
  return recoded(levelsOf(table, name), ({ code, firstRow }) =>
    codes.includes(code)
      ? codes.indexOf(code) + 1
      : refuseCell(table, name, firstRow, `\`${key}\` does not list that`, key),
  );
}

/** A number for each row that is the same where all these columns are. */
export function combinedLabels(table: Table, names: readonly string[]): { index: Int32Array; count: number } {
  let [index, count]: [Int32Array, number] = [new Int32Array(rowCount(table)), 1];
  for (const name of names) {
    const cells = cellsOf(table, name);
    const known = Array.from({ length: count }, () => new Map<unknown, number>());
    count = 0;
    index = index.map(
      (before, row) => known[before].get(cells[row]) ?? (known[before].set(cells[row], count), count++),
    );
  }
  return { index, count };
}
