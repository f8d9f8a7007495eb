import { applies, choicesOf, defaultOf, type Draft, type Field, type Fields } from "../../src/study/fields.ts";
import { editorOf } from "./editor.ts";

export interface Resolved {
  /** The values that apply, with defaults filled in. */
  readonly draft: Draft;
  /** The values that apply, as the library is to be given them. */
  readonly input: Draft;
  /** The keys that apply. */
  readonly keys: readonly string[];
}

function isOpen(field: Field, value: unknown, draft: Draft): boolean {
  if (field.kind === "choice") return choicesOf(field, draft).some((choice) => choice.value === value);
  return field.kind !== "list" || !Array.isArray(value) || value.every((item) => isOpen(field.item, item, draft));
}

/** What has been entered in a form. A value that stops applying is kept, and is back when it applies again. */
export class FormValues {
  readonly values: Record<string, unknown>;
  readonly typed = new Map<string, string>();

  constructor(
    readonly fields: Fields,
    given: Draft = {},
  ) {
    this.values = { ...given };
  }

  resolve(): Resolved {
    const draft: Record<string, unknown> = { ...this.values };
    const keys = Object.entries(this.fields).flatMap(([key, field]) => {
      draft[key] = undefined;
      if (!applies(field, draft)) return [];
      draft[key] = this.values[key] ?? defaultOf(field, draft);
      return [key];
    });
    // An unknown key goes through, to be refused by name.
    const isKept = ([key, value]: [string, unknown]): boolean =>
      value !== undefined && (keys.includes(key) || !Object.hasOwn(this.fields, key));
    return { draft, keys, input: Object.fromEntries(Object.entries(this.values).filter(isKept)) };
  }

  set(key: string, value: unknown): void {
    const before = { ...this.values };
    this.values[key] = value;
    for (const other of Object.keys(this.fields))
      if (other !== key && this.values[other] !== undefined) this.refit(other, before);
  }

  snapshot(): unknown {
    return { values: this.values, typed: [...this.typed] };
  }

  restore(state: unknown): void {
    const { values, typed } = state as { values: Draft; typed: [string, string][] };
    for (const key of Object.keys(this.values)) this.values[key] = undefined;
    Object.assign(this.values, values);
    for (const [path, text] of typed) this.typed.set(path, text);
  }

  /** Drops a choice that is no longer on offer, and lets an editor reshape its value. */
  private refit(key: string, before: Draft): void {
    const field = this.fields[key];
    const editor = editorOf(field);
    if (editor?.follow) this.values[key] = editor.follow(this.values[key], before, this.values);
    if (field.kind !== "choice" && field.kind !== "list" && !editor?.adapt) return;
    const { draft, keys } = this.resolve();
    if (!keys.includes(key)) return;
    if (editor?.adapt) this.values[key] = editor.adapt(this.values[key], draft);
    else if (!isOpen(field, this.values[key], draft)) this.values[key] = undefined;
  }
}
