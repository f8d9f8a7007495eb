import type { Draft, Fields } from "../../src/study/fields.ts";
import { editorOf } from "./editor.ts";
import { resolve, type Resolved } from "./resolve.ts";

export interface Entered {
  readonly values: Draft;
  readonly typed: readonly (readonly [string, string])[];
  readonly shelved?: readonly (readonly [string, unknown])[];
}

function refill<Value>(map: Map<string, Value>, entries: readonly (readonly [string, Value])[] = []): void {
  map.clear();
  for (const [key, value] of entries) map.set(key, value);
}

/** What has been entered in a form, in use or not. Only a key's own control changes its entry. */
export class FormValues {
  values: Draft = {};
  /** Text as it was typed, by path. */
  readonly typed = new Map<string, string>();
  /** What a control has set aside, such as a hand-made grid while a named layout is chosen. */
  readonly shelved = new Map<string, unknown>();

  /**
   * Fields that follow the study are given as a function. With `slotOf`, one box holds a separate entry for each
   * choice before it, such as a range for each input that may be varied.
   */
  constructor(
    protected declared: Fields | (() => Fields),
    private readonly slotOf?: (key: string, draft: Draft) => string,
  ) {}

  get fields(): Fields {
    return typeof this.declared === "function" ? this.declared() : this.declared;
  }

  resolve(): Resolved {
    return resolve(this.fields, this.values, this.slotOf);
  }

  entryOf(key: string, draft: Draft): unknown {
    return this.values[this.slotOf?.(key, draft) ?? key];
  }

  set(key: string, value: unknown): void {
    const before = this.values;
    const after: Record<string, unknown> = { ...before, [this.slotOf?.(key, this.resolve().draft) ?? key]: value };
    for (const [other, field] of Object.entries(this.fields)) {
      const follow = other !== key && before[other] !== undefined && editorOf(field)?.follow;
      if (follow) after[other] = follow(before[other], before, after);
    }
    this.values = after;
  }

  snapshot(): Entered {
    return { values: this.values, typed: [...this.typed], shelved: [...this.shelved] };
  }

  restore(state: unknown): void {
    const { values, typed, shelved } = state as Entered;
    this.values = values;
    refill(this.typed, typed);
    refill(this.shelved, shelved);
  }
}
