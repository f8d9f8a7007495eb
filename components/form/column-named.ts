import { findColumn } from "../../src/table/outline.ts";
import type { Table } from "../../src/table/table.ts";

/** A column's name as the table spells it, so that "y" finds "Y". Undefined if there is none, or if it could be either of two. */
export function columnNamed(table: Table | undefined, name: unknown): string | undefined {
  try {
    return table && typeof name === "string" ? findColumn(table, name) : undefined;
  } catch {
    return undefined;
  }
}
