// Turns the text of cells into values: missing-value marks, decimal commas and thousands separators.
import { plainNumber } from "./columns.ts";
import type { Cell } from "./table.ts";

export type DecimalMark = "point" | "comma";

const missingMark = /^(|\.|na|n\/a|#n\/a|nan|null|<na>)$/i;

/** Trims a cell, and gives null for a missing-value mark. */
export function tidyCell(cell: Cell | undefined): Cell {
  if (typeof cell !== "string") return cell ?? null;
  const text = cell
    .replace(/[\u200B\uFEFF]/g, "")
    .trim()
    .replace(/^"(.*)"$/s, "$1")
    .replace(/^[−–](?=[\d.,])/, "-");
  return missingMark.test(text) ? null : /[^ -~]/.test(text) ? text.normalize("NFC") : text;
}

/** The number that a cell is, if it is written just as the number would be. Most cells are, and need no tidying. */
export function quickNumber(text: string): number | undefined {
  const number = Number(text);
  return Number.isFinite(number) && String(number) === text ? number : undefined;
}

const grouped = {
  point: /^[+-]?[1-9]\d{0,2}([,'’ \u00A0\u202F]\d{3})+(\.\d*)?$/,
  comma: /^[+-]?[1-9]\d{0,2}([.'’ \u00A0\u202F]\d{3})+(,\d*)?$/,
};

/** The number that a cell spells under one convention, written plainly; undefined if it spells none. */
export function spelledNumber(text: string, mark: DecimalMark): string | undefined {
  const bare = grouped[mark].test(text) ? text.replace(mark === "point" ? /[^\d.+-]/g : /[^\d,+-]/g, "") : text;
  if (mark === "comma" && bare.includes(".")) return undefined;
  const plain = mark === "comma" ? bare.replace(",", ".") : bare;
  return plainNumber.test(plain) ? plain : undefined;
}

/** The conventions that some cell proves, by being a number under that one alone. "1,234" proves neither. */
export function provenMarks(cells: readonly Cell[], wasText: boolean): Set<DecimalMark> {
  const marks = new Set<DecimalMark>();
  for (const value of cells) {
    const cell = wasText && typeof value === "number" && !marks.has("point") && value % 1 !== 0 ? String(value) : value;
    if (typeof cell !== "string" || !(marks.has("point") ? /,|\..*\.|[^\d.+-]/ : /[.,]/).test(cell)) continue;
    const [isPoint, isComma] = [spelledNumber(cell, "point"), spelledNumber(cell, "comma")].map(Boolean);
    if (isPoint !== isComma) marks.add(isPoint ? "point" : "comma");
    if (marks.size === 2) break;
  }
  return marks;
}

/** A number where nothing is lost by it. "007" and "1.10" stay text, since as labels they differ from 7 and 1.1. */
export function toValue(cell: Cell, mark: DecimalMark): Cell {
  if (typeof cell !== "string") return cell;
  const plain = spelledNumber(cell, mark);
  if (plain === undefined) return cell;
  return String(Number(plain)) === plain ? Number(plain) : plain;
}
