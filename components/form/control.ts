import type { Problem } from "../../src/study/errors.ts";
import type { Draft, Field } from "../../src/study/fields.ts";
import type { Table } from "../../src/table/table.ts";

/** What all the controls of one form share. */
export interface FormContext {
  /** Starts every element id, so that two forms can share a shadow root. */
  readonly id: string;
  /** The form's values, with defaults filled in. They may be invalid. */
  readonly draft: Draft;
  /** With labels in place of keys. */
  readonly problems: readonly Problem[];
  /** Text as it was typed, by path, so that "5%" is not rewritten as 0.05. */
  readonly typed: Map<string, string>;
  /** What controls have set aside, by path, so that turning back brings it back. */
  readonly shelved?: Map<string, unknown>;
  /** The table whose columns can be picked, if there is one. */
  readonly data?: Table;
  /** Draws the form again, for an editor whose own state has changed. */
  readonly redraw: () => void;
}

/** One value of a form, at any depth. */
export interface Control<F extends Field = Field> {
  readonly form: FormContext;
  readonly field: F;
  /** As validation names it, such as `cells[2].variance`. */
  readonly path: string;
  /** Undefined where the default stands. It may be anything that a user or a file supplied. */
  readonly value: unknown;
  readonly isLocked: boolean;
  readonly set: (value: unknown) => void;
  /** Another key's control, if it applies, for an editor that shows it as part of its own drawing. */
  readonly beside?: (path: string) => Control | undefined;
}

export const idOf = ({ form, path }: Pick<Control, "form" | "path">): string =>
  `${form.id}-${path.replace(/\W+/g, "-")}`;

const isWithin = (key: string | undefined, path: string): boolean =>
  key !== undefined && key.startsWith(path) && /^($|[.[])/.test(key.slice(path.length));

export const problemsOf = ({ form, path }: Pick<Control, "form" | "path">): Problem[] =>
  form.problems.filter(({ key }) => isWithin(key, path));

/**
 * Turns a control from one form of its value to another, such as from one number to one for each arm. What it held is
 * set aside under the name `from`, and it takes what was set aside under `to`, or else `start`.
 */
export function turn({ form: { shelved }, path, value, set }: Control, from: string, to: string, start: unknown): void {
  shelved?.set(`${path} ${from}`, value);
  set(shelved?.has(`${path} ${to}`) ? (shelved.get(`${path} ${to}`) ?? undefined) : start);
}

/** The control of one item of a list. `items` is the whole list as it is shown. */
export function itemOf<F extends Field>(list: Control, items: readonly unknown[], index: number, field: F): Control<F> {
  return {
    ...list,
    field,
    path: `${list.path}[${index}]`,
    value: items[index] ?? undefined,
    set: (value) => list.set(items.with(index, value)),
  };
}

/** The control of one key of an object. */
export function memberOf<F extends Field>(object: Control, key: string, field: F): Control<F> {
  const members = (object.value ?? {}) as Draft;
  return {
    ...object,
    field,
    path: `${object.path}.${key}`,
    value: members[key],
    set: (value) => object.set({ ...members, [key]: value }),
  };
}
