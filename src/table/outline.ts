// What can be said of a table without reading its cells. A page needs only this until it is given one.
import { InputError, show } from "../study/errors.ts";
import type { Table } from "./table.ts";

export const rowCount = (table: Table): number => Object.values(table.columns)[0]?.length ?? 0;

export const spelling = (label: string | number): string => String(label).normalize("NFC").trim();

export const folded = (name: string): string => spelling(name).toLowerCase();

/** The table's own spelling of a name, in whatever letter case, or undefined if it has no such column. */
export function findColumn(table: Table, name: string): string | undefined {
  if (Object.hasOwn(table.columns, name)) return name;
  const matches = Object.keys(table.columns).filter((candidate) => folded(candidate) === folded(name));
  if (matches.length > 1) {
    throw new InputError({ message: `${show(name)} could mean column ${matches.map(show).join(" or ")}. Name one.` });
  }
  return matches[0];
}
