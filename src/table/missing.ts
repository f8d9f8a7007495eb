// Codes that a file uses for a missing value, such as -99.
import { refuse, show } from "../study/errors.ts";
import { isRecord, type CustomField } from "../study/fields.ts";
import { counted, listed } from "../study/format.ts";
import { splitList } from "../study/list-text.ts";
import { codeIn, isCode, type Code } from "./codes.ts";
import { existingColumn } from "./columns.ts";
import type { Cell, Table } from "./table.ts";

/** Codes for every column, or codes by column. As text, "-99, age=999" gives one of each. */
export type MissingCodes = Code | readonly Code[] | Readonly<Record<string, Code | readonly Code[]>>;

const valid = 'codes such as [-99, "refused"], or codes by column such as { "age": [999] }';

export const missingField = {
  kind: "custom",
  valid,
  read(value, path): MissingCodes {
    const codes = (isRecord(value) ? Object.values(value) : [value]).flat();
    if (codes.length <= 1000 && codes.every(isCode)) return value as MissingCodes;
    return refuse(path, `\`${path}\` is ${show(value)}, but must be ${valid}.`);
  },
  label: "Missing codes",
  help: "Such as -99. Write age=99 for a code that one column alone uses.",
} as const satisfies CustomField;

function rulesOf(missing: MissingCodes): { column?: string; code: Code }[] {
  if (isRecord(missing)) {
    const byColumn = Object.entries(missing as Record<string, Code | Code[]>);
    return byColumn.flatMap(([column, codes]) => [codes].flat().map((code) => ({ column, code })));
  }
  if (typeof missing !== "string") return ([missing].flat() as Code[]).map((code) => ({ code }));
  // Words may hold spaces, as "not done" does.
  const items = /[a-z]/i.test(missing) ? missing.split(/[,;]/) : splitList(missing);
  return items.flatMap((item) => {
    const [, column, code] = /^(?:(.+)=)?(.*)$/s.exec(item.trim()) ?? [];
    return code ? { column: column?.trim(), code: code.replace(/^[−–]/, "-") } : [];
  });
}

/** Empties the cells that hold a code, in place, and says how many each column had. */
export function withoutCodes(table: Table, missing: MissingCodes): Table {
  const rules = rulesOf(missing).map(({ column, code }) => ({ column: column && existingColumn(table, column), code }));
  const found = Object.entries(table.columns as Record<string, Cell[]>).flatMap(([name, cells]) => {
    const codes = new Set(rules.filter(({ column = name }) => column === name).map(({ code }) => codeIn(code, false)));
    let count = 0;
    for (let row = 0; row < cells.length && codes.size > 0; row++) {
      if (cells[row] === null || !codes.has(codeIn(cells[row], false))) continue;
      cells[row] = null;
      count++;
    }
    return count > 0 ? `${counted(count, "cell")} of column ${show(name)}` : [];
  });
  const message =
    found.length > 0
      ? `Read as missing: ${listed(found)}.`
      : `No cell holds a code that \`missing\` lists (${show(missing)}).`;
  return { ...table, warnings: [...(table.warnings ?? []), { code: "missing-codes", message, key: "missing" }] };
}
