// Turns the text of cells into values: missing-value marks, decimal commas and thousands separators.
import { plainNumber } from "./columns.ts";
import type { Cell } from "./table.ts";

export type DecimalMark = "point" | "comma";

const missingMark = /^(|\.|na|n\/a|#n\/a|nan|null|<na>)$/i;

/** Trims a cell, and gives null for a missing-value mark. */
export function tidyCell(cell: Cell | undefined): Cell {
  if (typeof cell !== "string") return cell ?? null;
  if (/^-?\d[\d.]*$/.test(cell)) return cell;
  const text = cell
    .replace(/[\u200B\uFEFF]/g, "")
    .trim()
    .replace(/^"(.*)"$/s, "$1")
    .replace(/^[−–](?=[\d.,])/, "-");
  return missingMark.test(text) ? null : /[^ -~]/.test(text) ? text.normalize("NFC") : text;
}

const [minus, point, zero] = ["-", ".", "0"].map((sign) => sign.charCodeAt(0));

/**
 * The number in a short text that `String` would give back from it: no plus, padding or trailing zero. Else NaN.
 * Its digits and the power of ten are both exact, so their quotient is rounded as `Number` would round.
 */
function shortestNumber(text: string): number {
  const first = Number(text.charCodeAt(0) === minus);
  if (text.length > 15 || text.length === first) return NaN;
  let digits = 0;
  let scale = 0;
  for (let at = first; at < text.length; at++) {
    const code = text.charCodeAt(at);
    const isPadded = at === first + 1 && digits === 0 && scale === 0;
    if (code === point && scale === 0 && at > first) scale = 1;
    else if (code < zero || code > zero + 9 || isPadded) return NaN;
    else {
      digits = 10 * digits + (code - zero);
      scale *= 10;
    }
  }
  const size = scale === 0 ? digits : digits / scale;
  if (scale === 1 || (scale > 0 && (text.endsWith("0") || size < 1e-6)) || (first === 1 && size === 0)) return NaN;
  return first === 1 ? -size : size;
}

const mostRemembered = 100_000;

/** Reads the cells of a text file. Numbers that lose nothing by it are converted at once, and equal labels share one string. */
export function cellReader(): (text: string) => Cell {
  const known = new Map<string, Cell>();
  return (text) => {
    const number = shortestNumber(text);
    if (!Number.isNaN(number)) return number;
    let cell = known.get(text);
    if (cell !== undefined) return cell;
    cell = tidyCell(text);
    if (known.size < mostRemembered) known.set(text, cell);
    return cell;
  };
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
    const cell =
      wasText && typeof value === "number" && !marks.has("point") && !Number.isInteger(value) ? String(value) : value;
    if (typeof cell !== "string" || !(marks.has("point") ? /,|\..*\.|[^\d.+-]/ : /[.,]/).test(cell)) continue;
    const [isPoint, isComma] = [spelledNumber(cell, "point"), spelledNumber(cell, "comma")].map(Boolean);
    if (isPoint !== isComma) marks.add(isPoint ? "point" : "comma");
    if (marks.size === 2) break;
  }
  return marks;
}

/** A number where nothing is lost by it. "007" and "1.10" stay text, since as labels they differ from 7 and 1.1. */
export function toValue(cell: Cell, mark: DecimalMark): Cell {
  if (typeof cell !== "string" || !/^[-+.,\d]/.test(cell)) return cell;
  const plain = spelledNumber(cell, mark);
  if (plain === undefined) return cell;
  return String(Number(plain)) === plain ? Number(plain) : plain;
}
