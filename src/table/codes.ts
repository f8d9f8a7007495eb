import { copyOf } from "../numerics/columns/zeros.ts";
import { InputError, refuse, show } from "../study/errors.ts";
import type { CustomField } from "../study/fields.ts";
import { cellsOf, isEmpty, numberIn, refuseCell } from "./columns.ts";
import type { Cell, Table } from "./table.ts";

const truthWords = new Map([
  ["true", 1],
  ["yes", 1],
  ["y", 1],
  ["false", 0],
  ["no", 0],
  ["n", 0],
]);

/** What a user writes for one of a column's values. */
export type Code = string | number;

export const isCode = (value: unknown): value is Code =>
  typeof value === "string" ? value.length <= 1000 : Number.isFinite(value);

/** A cell as a code: a number if it is one or says yes or no, else its text in lower case. */
export function codeIn(cell: Cell, readsYesAndNo = true): Code {
  const number = numberIn(cell);
  if (!Number.isNaN(number)) return number;
  const text = String(cell).normalize("NFC").trim().toLowerCase();
  return (readsYesAndNo ? truthWords.get(text) : undefined) ?? text;
}

/** Generated columns hold only 0 and 1 already, and checking that is quicker than reading them as a file's cells. */
function isCoded(cells: ArrayLike<Cell>): cells is Float64Array {
  if (!(cells instanceof Float64Array)) return false;
  for (let row = 0; row < cells.length; row++) if (cells[row] * (cells[row] - 1) !== 0) return false;
  return true;
}

/** A yes-or-no column as 1 and 0, with NaN for an empty cell. */
export function indicatorsOf(table: Table, name: string): Float64Array {
  const cells = cellsOf(table, name);
  if (isCoded(cells)) return copyOf(cells);
  const indicators = new Float64Array(cells.length);
  for (let row = 0; row < cells.length; row++) {
    const code = isEmpty(cells[row]) ? NaN : codeIn(cells[row]);
    if (code !== 0 && code !== 1 && !Number.isNaN(code)) refuseCell(table, name, row, "must hold 1 (yes) or 0 (no)");
    indicators[row] = code as number;
  }
  return indicators;
}

/** Declares the option that says which of a column's two labels is the treated arm. */
export const treatedField = {
  kind: "custom",
  valid: "a label or a number that the treatment column holds",
  read: (value, path): Code =>
    isCode(value)
      ? value
      : refuse(path, `\`${path}\` is ${show(value)}, but must be a label or a number that the column holds.`),
  label: "Treated arm",
  help: "The code of the treated arm. Needed unless the column is coded 0/1 or −1/1.",
} as const satisfies CustomField;

export interface ArmOptions {
  /** The code of the treated arm, and the name of the option that gives it. */
  readonly treated?: string | number;
  readonly option?: string;
  /** Only these rows are read; the others get NaN. */
  readonly where?: (row: number) => boolean;
}

/** A two-arm column as 1 (treated) and 0, with NaN for an empty cell. Asks where the codes leave that open. */
export function armsOf(
  table: Table,
  name: string,
  { treated, option = "treated", where }: ArmOptions = {},
): Float64Array {
  const cells = cellsOf(table, name);
  if (treated === undefined && !where && isCoded(cells)) return copyOf(cells);
  const codes = new Map<Cell, Code>();
  const codeAt = (row: number): Code =>
    codes.get(cells[row]) ?? codes.set(cells[row], codeIn(cells[row])).get(cells[row]) ?? NaN;
  const isRead = (row: number): boolean => !isEmpty(cells[row]) && (!where || where(row));
  const seen = new Map<number | string, { count: number; firstRow: number }>();
  for (let row = 0; row < cells.length; row++) {
    if (!isRead(row)) continue;
    const code = codeAt(row);
    const entry = seen.get(code);
    if (entry) entry.count++;
    else seen.set(code, { count: 1, firstRow: row });
  }
  // The stray code is taken to be the rarest, wherever it first appears.
  const commonest = [...seen.values()].sort((a, b) => b.count - a.count);
  const shown = commonest.slice(0, 2).map(({ firstRow }) => show(cells[firstRow]));
  if (seen.size > 2) {
    refuseCell(
      table,
      name,
      commonest[2].firstRow,
      `the column must hold two arms, and already has ${shown.join(" and ")}${option === "treated" ? ". To compare two of several, set `treated` and `control`" : ""}`,
      option,
    );
  }

  const isCodedWith = (control: number): boolean => [...seen.keys()].every((code) => code === 1 || code === control);
  const holds = `Column ${show(name)} holds ${shown.join(" and ")}`;
  if (treated === undefined && !isCodedWith(0) && !isCodedWith(-1)) {
    throw new InputError({
      key: option,
      message: `${holds}, which leaves open which arm is which. Set \`${option}\` to the one that counts as 1, or recode the column as 0/1 or -1/1.`,
    });
  }
  const treatedCode = codeIn(treated ?? 1);
  if (seen.size === 2 && !seen.has(treatedCode)) refuse(option, `${holds}, but \`${option}\` is ${show(treated)}.`);

  const arms = new Float64Array(cells.length);
  for (let row = 0; row < cells.length; row++) arms[row] = isRead(row) ? Number(codeAt(row) === treatedCode) : NaN;
  return arms;
}
