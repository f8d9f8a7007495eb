// A page's state as text. Its tables stand apart, so that a large file is stored once and not with every keystroke.
import type { Workspace } from "../../components/workspace.ts";
import { isRecord, type Draft } from "../../src/study/fields.ts";
import type { Table } from "../../src/table/table.ts";
import { findTable, newId, type SavedStudy } from "./shelf.ts";

const ids = new WeakMap<object, string>();

const isTable = (key: string, value: unknown): value is Table =>
  key === "table" && isRecord(value) && "columns" in value;

export function packed(state: unknown): { text: string; tables: Map<string, Table>; files: SavedStudy["files"] } {
  const [tables, files] = [new Map<string, Table>(), new Map<string, string>()];
  const text = JSON.stringify(state, function (this: Draft, key, value: unknown) {
    if (!isTable(key, value)) return value;
    const id = ids.get(value) ?? newId();
    ids.set(value, id);
    tables.set(id, value);
    files.set(id, String(this.name ?? "Data"));
    return { tableId: id };
  });
  return { text, tables, files: [...files].map(([id, name]) => ({ id, name })) };
}

/** A table that is no longer kept is left out, and the page then asks for its file again. */
export async function unpacked(text: string): Promise<Draft> {
  const wanted = new Set([...text.matchAll(/\{"tableId":"(\w+)"\}/g)].map(([, id]) => id));
  const tables = new Map<unknown, Table>();
  for (const id of wanted) {
    const table = await findTable(id).catch(() => undefined);
    if (table) ids.set(table, id);
    if (table) tables.set(id, table);
  }
  const revive = (_: string, value: unknown): unknown =>
    isRecord(value) && "tableId" in value ? tables.get(value.tableId) : value;
  return JSON.parse(text, revive) as Draft;
}

/** Says whether it could. The state of another release may not fit. */
export function restored(workspace: Workspace, state: unknown): boolean {
  try {
    if (isRecord(state)) workspace.restore(state);
    return isRecord(state);
  } catch {
    return false;
  }
}
