// What a form's entries amount to. Nothing here changes an entry: a value that is of no use now is only passed over.
import {
  applies,
  choicesOf,
  defaultOf,
  isRecord,
  type Draft,
  type Field,
  type Fields,
} from "../../src/study/fields.ts";
import { editorOf } from "./editor.ts";

export interface Resolved {
  /** The values that apply, with defaults filled in. */
  readonly draft: Draft;
  /** The values that apply, as the library is to be given them. */
  readonly input: Draft;
  /** The keys that apply. */
  readonly keys: readonly string[];
}

/** The member of an object in which its editor keeps what it has set aside. */
export const asideKey = "_aside";

/** The entry that declines a default which is only a suggestion. Its field says `required: false`. */
export const none = "";

/** An emptied item of a list comes back from storage as null. */
export const isEmpty = (value: unknown): value is null | undefined => value === undefined || value === null;

const isBlank = (entry: unknown): boolean => Array.isArray(entry) && entry.length > 0 && entry.every(isEmpty);

export const without = (draft: Draft, keys: readonly string[]): Draft =>
  Object.fromEntries(Object.entries(draft).filter(([key, value]) => !isEmpty(value) && !keys.includes(key)));

/** A choice that other inputs have ruled out. One that never existed goes through, to be refused. */
export function isClosed(field: Field, value: unknown, draft: Draft): boolean {
  if (field.kind === "list" && Array.isArray(value)) return value.some((item) => isClosed(field.item, item, draft));
  if (field.kind !== "choice" || choicesOf(field, draft).some((choice) => choice.value === value)) return false;
  return !isEmpty(value) && (field.choices.length === 0 || field.choices.some((choice) => choice.value === value));
}

/** An entry as the library is to be given it, or undefined where the default stands. */
export function inUse(field: Field, entry: unknown, draft: Draft): unknown {
  if (isEmpty(entry) || isClosed(field, entry, draft)) return undefined;
  const value = editorOf(field)?.adapt?.(entry, draft, field) ?? entry;
  if (field.kind === "object" && isRecord(value)) {
    const { input } = resolve(field.fields, value);
    return Object.keys(input).length > 0 ? input : undefined;
  }
  if ((field.kind !== "list" && field.kind !== "one-or-each") || !Array.isArray(value)) return value;
  const { item, parts } = field;
  if (item.kind === "object")
    return value.map((member: unknown) => (isRecord(member) ? resolve(item.fields, member).input : member));
  if (parts && value.every(isEmpty)) return undefined;
  const preset = parts && defaultOf(field, draft);
  return value.map((member: unknown, at) => member ?? (Array.isArray(preset) ? (preset[at] as unknown) : preset));
}

/** `slotOf` names the entry that holds a key's value, given the values before it. */
export function resolve(fields: Fields, entries: Draft, slotOf?: (key: string, draft: Draft) => string): Resolved {
  // A condition may look at a later key, and must not take a row of emptied boxes for a value.
  const draft: Record<string, unknown> = Object.fromEntries(Object.entries(entries).filter(([, it]) => !isBlank(it)));
  // An unknown key goes through, to be refused by name.
  const input = slotOf ? {} : { ...without(entries, [...Object.keys(fields), asideKey]) };
  const keys = Object.entries(fields).flatMap(([key, field]) => {
    draft[key] = undefined;
    if (!applies(field, draft)) return [];
    const value = inUse(field, entries[slotOf?.(key, draft) ?? key], draft);
    if (value === none && field.required === false) return [key];
    if (value !== undefined) input[key] = value;
    draft[key] = value ?? defaultOf(field, draft);
    return [key];
  });
  return { draft, keys, input };
}
