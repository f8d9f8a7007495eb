// A table on its way from a file to a method, with the options that name its columns.
import { InputError } from "../../study/errors.ts";
import type { Draft } from "../../study/fields.ts";
import { counted, formatInput } from "../../study/format.ts";
import type { Warning } from "../../study/results.ts";
import { findColumn } from "../../table/columns.ts";
import { rowCount, selectRows, type Cell, type Table } from "../../table/table.ts";
import { factorsOf } from "../../table/terms.ts";
import type { Role, Roles } from "../declaration.ts";
import type { TableReader } from "./keys.ts";

export interface ColumnUse {
  /** The option that names it, such as `stages[0].main`. */
  readonly key: string;
  readonly role: Role;
  /** As the table spells it. */
  readonly name: string;
}

/** A copy of some options, with `change` applied to the value at a role's path wherever it has one. */
function changedAt(holder: Draft, path: string, change: (value: unknown, key: string) => unknown, prefix = ""): Draft {
  const [, key, brackets, rest] = /^(\w+)(\[\])?(?:\.(.+))?$/.exec(path) ?? [];
  const [value, at] = [holder[key], prefix + key];
  if (value === undefined) return holder;
  if (!rest) return { ...holder, [key]: change(value, at) };
  const changed = brackets
    ? (value as Draft[]).map((item, index) => changedAt(item, rest, change, `${at}[${index}].`))
    : changedAt(value as Draft, rest, change, `${at}.`);
  return { ...holder, [key]: changed };
}

const rolesOfDataKeys: Roles = { trials: "trials", start: "start", id: "id" };

/** The columns that some options name and a table has. The method itself reports one that is absent. */
export function columnUses({ reads }: TableReader, options: Draft, table: Table): ColumnUse[] {
  const uses: ColumnUse[] = [];
  for (const [path, role] of Object.entries({ ...rolesOfDataKeys, ...reads.roles })) {
    changedAt({ ...reads.ifPresent, ...options }, path, (value, key) => {
      const named = [value as string | string[]].flat();
      const columns = role === "term" ? named.flatMap((term) => factorsOf(term, table)) : named;
      for (const name of columns.flatMap((column) => findColumn(table, column) ?? [])) uses.push({ key, role, name });
    });
  }
  return uses;
}

export class Preparation {
  /** What was done to the table. */
  readonly notes: Warning[] = [];
  /** What looks wrong with it, which may also explain a refusal. */
  readonly suspicions: Warning[] = [];

  constructor(
    readonly reader: TableReader,
    public table: Table,
    public options: Draft,
  ) {}

  /** The columns with any of these roles, each once. One that cannot be used is left for the method to refuse. */
  uses(...roles: Role[]): ColumnUse[] {
    return columnUses(this.reader, this.options, this.table)
      .filter(
        ({ role, name }) =>
          (roles.length === 0 || roles.includes(role)) && !Object.hasOwn(this.table.doubts ?? {}, name),
      )
      .filter(({ name }, at, all) => all.findIndex((other) => other.name === name) === at);
  }

  /** The column that an option names, if the table has it. */
  column(key: string): string | undefined {
    return columnUses(this.reader, this.options, this.table).find((use) => use.key === key)?.name;
  }

  setColumn(name: string, cells: readonly Cell[]): void {
    this.table = { ...this.table, columns: { ...this.table.columns, [name]: cells } };
  }

  /** Adds a column under a name that no other has, and gives that name. */
  addColumn(wanted: string, cells: readonly Cell[]): string {
    let name = wanted;
    while (findColumn(this.table, name) !== undefined) name += "′";
    this.setColumn(name, cells);
    return name;
  }

  set(options: Draft): void {
    this.options = { ...this.options, ...options };
  }

  /** Rewrites each option with one of these roles. */
  rewrite<Value>(roles: readonly Role[], change: (value: Value, key: string, role: Role) => unknown): void {
    for (const [path, role] of Object.entries(this.reader.reads.roles)) {
      if (roles.includes(role))
        this.options = changedAt(this.options, path, (it, key) => change(it as Value, key, role));
    }
  }

  /** Keeps some rows, and counts the others in a note. `which` completes "Left out 3 rows of 20 ...". */
  keepRows(isKept: (row: number) => boolean, which: string, key?: string): void {
    const rows = rowCount(this.table);
    const kept: number[] = [];
    for (let row = 0; row < rows; row++) if (isKept(row)) kept.push(row);
    if (kept.length === rows) return;
    if (kept.length === 0) throw new InputError({ key, message: `No row is left to analyse without those ${which}.` });
    this.table = selectRows(this.table, kept);
    const message = `Left out ${counted(rows - kept.length, "row")} of ${formatInput(rows)} ${which}.`;
    this.notes.push({ code: "rows-dropped", message, key });
  }
}
