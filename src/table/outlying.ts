// Values that may be undeclared codes for a missing value.
import { show } from "../study/errors.ts";
import { counted, formatInput } from "../study/format.ts";
import type { Warning } from "../study/results.ts";
import { cellsOf, numbersIn } from "./columns.ts";
import type { Table } from "./table.ts";

/** The customary codes: 9, 99, 98, 97, 999.9, 88, 777, their negatives, and -1 to -9. */
const looksLikeCode = (value: number): boolean => /^(-\d|-?(9+[6-9]?|8+|77+)(\.9+)?)$/.test(String(value));

interface Outlying {
  readonly value: number;
  readonly count: number;
  /** The least and the greatest of the other values. */
  readonly rest: readonly number[];
}

/** Files often have several codes side by side, as 97, 98 and 99 for three reasons. */
const mostCodes = 4;

/** `inwards` holds a column's distinct values, from the end that is in question. */
function outlyingEnd(inwards: Float64Array, count: number): Outlying | undefined {
  const [value, farEnd] = [inwards[0], inwards[inwards.length - 1]];
  const isLong = (code: number): boolean => Math.abs(code) > 9 && looksLikeCode(code);
  const last = inwards.length - (isLong(farEnd) ? 2 : 1);
  for (let next = 1; next <= mostCodes && next < last; next++) {
    const rest = [inwards[next], inwards[last]].sort((a, b) => a - b);
    const gap = Math.abs(inwards[next - 1] - inwards[next]) / (rest[1] - rest[0]);
    const isVaried = last - next > 4;
    const isCode = looksLikeCode(inwards[next - 1]) && value < farEnd === value < 0;
    if (!isCode) return next === 1 && count > 2 && isVaried && gap > 1 ? { value, count, rest } : undefined;
    const isOnlyNegative = next === 1 && value < 0 && rest[0] > 0 && isVaried;
    if (isLong(value) ? gap > 0.25 : count > 1 && (gap > 1 || isOnlyNegative)) return { value, count, rest };
  }
  return undefined;
}

/** A value at either end of a sorted column that stands far from the rest, and is repeated or looks like a code. */
export function outlyingCode(sorted: Float64Array): Outlying | undefined {
  const distinct = new Float64Array(sorted.length);
  let length = 0;
  for (let at = 0; at < sorted.length; at++) if (sorted[at] !== sorted[at - 1]) distinct[length++] = sorted[at];
  const rising = distinct.subarray(0, length);
  const atEnd = (inwards: Float64Array): Outlying | undefined =>
    outlyingEnd(inwards, sorted.lastIndexOf(inwards[0]) - sorted.indexOf(inwards[0]) + 1);
  return atEnd(rising) ?? atEnd(rising.toReversed());
}

export function codeWarnings(table: Table, name: string): Warning[] {
  // NaN sorts last.
  const sorted = numbersIn(cellsOf(table, name)).sort();
  const found = outlyingCode(sorted.subarray(0, sorted.findLastIndex((value) => !Number.isNaN(value)) + 1));
  if (!found) return [];
  const [least, most] = found.rest.map(formatInput);
  const message = `Column ${show(name)} holds ${found.value} in ${counted(found.count, "row")}, far from its other values (${least} to ${most}). If that is a code for a missing value, list it in \`missing\`.`;
  return [{ code: "suspect-code", message, key: "missing" }];
}
