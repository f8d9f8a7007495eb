// A file's first rows, with what each column is used as and what it looks like.
import { html, type TemplateResult } from "lit";
import { fieldsForData, type TableReader } from "../../src/estimators/data/keys.ts";
import { columnUses } from "../../src/estimators/data/preparation.ts";
import type { Draft } from "../../src/study/fields.ts";
import { counted, formatInput } from "../../src/study/format.ts";
import { fieldAtPath } from "../../src/study/paths.ts";
import { kindOf } from "../../src/table/kinds.ts";
import { rowCount, type Cell, type Table } from "../../src/table/table.ts";
import { gridView } from "../views/grid.ts";

const [rowsShown, columnsShown] = [5, 40];

function cellText(cell: Cell): string {
  if (typeof cell === "number") return Number.isInteger(cell) ? String(cell) : formatInput(cell);
  return cell === null ? "–" : cell.length > 24 ? `${cell.slice(0, 23)}…` : cell;
}

export function dataPreview(reader: TableReader, options: Draft, table: Table): TemplateResult {
  const [uses, fields] = [columnUses(reader, options, table), fieldsForData(reader)];
  const rolesOf = (name: string): string[] => [
    ...new Set(uses.filter((use) => use.name === name).map(({ key }) => fieldAtPath(fields, key)?.field.label ?? key)),
  ];
  // The columns in use come first, so that they are seen without scrolling.
  const all = Object.keys(table.columns);
  const names = [...new Set([...all.filter((name) => rolesOf(name).length > 0), ...all])].slice(0, columnsShown);
  const rows = [
    ["Used as", ...names.map((name) => rolesOf(name).join(", ") || "not used")],
    ["Looks\u00A0like", ...names.map((name) => kindOf(table, name))],
    ...Array.from({ length: Math.min(rowsShown, rowCount(table)) }, (_, row) => [
      `Row ${table.rowNumbers?.[row] ?? row + 1}`,
      ...names.map((name) => cellText(table.columns[name][row])),
    ]),
  ];
  const others = all.length > names.length ? `, without ${counted(all.length - names.length, "further column")}` : "";
  return html`<details class="data-preview" open>
    <summary>The first rows${others}</summary>
    ${gridView({ header: ["Column", ...names], rows }, "The first rows")}
  </details>`;
}
