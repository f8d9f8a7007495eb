// The studies that this browser keeps, with their data files. Nothing leaves the browser.
import { createStore, del, delMany, get, getMany, keys, setMany, update } from "idb-keyval";
import type { Draft } from "../../src/study/fields.ts";
import type { Table } from "../../src/table/table.ts";

export interface SavedStudy {
  readonly id: string;
  readonly name: string;
  readonly design: string;
  /** Milliseconds since 1970. */
  readonly updated: number;
  /** As a study file holds it, so that every later release can open it. */
  readonly study: Draft;
  /** The banner, in a line. */
  readonly answer: string;
  /** The page's whole state, as JSON in which each table is replaced by its id. */
  readonly state?: string;
  /** Changes when the user's entries do, and not when only a result or the tab does. */
  readonly fingerprint: string;
  /** The ids of every table that the state names, those that only Undo can reach included. */
  readonly tables: readonly string[];
  /** The files in use. */
  readonly files: readonly { readonly id: string; readonly name: string }[];
}

let opened: ReturnType<typeof createStore> | undefined;
export const store = (): ReturnType<typeof createStore> => (opened ??= createStore("trialwright", "shelf"));

/** `crypto.randomUUID` needs HTTPS, which a site on an intranet may lack. */
export const newId = (): string =>
  [...crypto.getRandomValues(new Uint32Array(2))].map((it) => it.toString(36)).join("");

const keysOf = async (kind: string): Promise<string[]> =>
  (await keys<string>(store())).filter((key) => key.startsWith(`${kind}:`));

export const findStudy = (id: string): Promise<SavedStudy | undefined> => get(`study:${id}`, store());

export const findTable = (id: string): Promise<Table | undefined> => get(`table:${id}`, store());

/** The latest first. */
export async function allStudies(): Promise<SavedStudy[]> {
  const studies = await getMany<SavedStudy | undefined>(await keysOf("study"), store());
  return studies.filter((study) => study !== undefined).sort((a, b) => b.updated - a.updated);
}

export const keepTables = (tables: ReadonlyMap<string, Table>): Promise<void> =>
  setMany(
    [...tables].map(([id, table]) => [`table:${id}`, table]),
    store(),
  );

/** Reads and writes in one transaction, so that no other tab can come between. */
export const changeStudy = (id: string, change: (kept?: SavedStudy) => SavedStudy | undefined): Promise<void> =>
  update<SavedStudy | undefined>(`study:${id}`, change, store());

export async function duplicate(study: SavedStudy): Promise<SavedStudy> {
  const copy = { ...study, id: newId(), name: `${study.name} (copy)`, updated: Date.now() };
  await changeStudy(copy.id, () => copy);
  return copy;
}

/** Removes a study and the tables that only it uses, and gives the way to put them back. */
export async function remove(study: SavedStudy): Promise<() => Promise<void>> {
  await del(`study:${study.id}`, store());
  const used = (await allStudies()).flatMap(({ tables }) => tables);
  const own = study.tables.filter((id) => !used.includes(id)).map((id) => `table:${id}`);
  const tables = await getMany<Table>(own, store());
  await delMany(own, store());
  const entries = own.map((key, at): [string, unknown] => [key, tables[at]]);
  return () => setMany([[`study:${study.id}`, study], ...entries], store());
}
