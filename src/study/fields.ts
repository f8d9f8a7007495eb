import { listed } from "./format.ts";

/**
 * An object part-way through validation, as conditions and defaults see it. Keys declared earlier have their checked
 * values and defaults; later ones are as the user gave them.
 */
export type Draft = Readonly<Record<string, unknown>>;

export interface Condition {
  /** Completes "applies only ...". */
  readonly only: string;
  readonly when: (draft: Draft) => boolean;
  /** For a key that cannot change the answer where it does not apply: a valid value there is dropped, not refused. */
  readonly isIgnoredOtherwise?: boolean;
  /** The value that is let pass where the key does not apply, if that is not a fixed default. */
  readonly idle?: unknown;
  /** In place of that, which values are let pass. */
  readonly excuses?: (given: unknown, draft: Draft) => boolean;
}

interface Declared<Value> {
  readonly label: string;
  readonly help: string;
  readonly default?: Value | ((draft: Draft) => Value | undefined);
  /** The default in words, where it is computed or is the absence of a value. */
  readonly defaultText?: string;
  readonly required?: boolean | ((draft: Draft) => boolean);
  /** Where this fails, the key gets no default, the form hides it, and a value other than its default is an error. */
  readonly applies?: Condition;
  /** The form's heading over this field. */
  readonly group?: string;
  readonly advanced?: boolean;
  /** The file `components/editors/<editor>.editor.ts`, which replaces the form's usual control. */
  readonly editor?: string;
}

/** `min` and `max` are allowed values; `above` and `below` are not. */
export interface NumberField extends Declared<number> {
  readonly kind: "number";
  readonly min?: number;
  readonly max?: number;
  readonly above?: number;
  readonly below?: number;
  readonly whole?: boolean;
  readonly not?: number;
}

export interface Choice {
  readonly value: string | number;
  readonly label: string;
}

export interface ChoiceField extends Declared<string | number> {
  readonly kind: "choice";
  readonly choices: readonly Choice[];
  /** The choices that the other keys leave open, if not all. */
  readonly open?: (draft: Draft) => readonly Choice[];
  /** For the manual, where there are no `choices` until the other keys are known. */
  readonly valid?: string;
}

export interface BooleanField extends Declared<boolean> {
  readonly kind: "boolean";
}

/** A `column` is text that names a column of the table. */
export interface TextField extends Declared<string> {
  readonly kind: "text" | "column";
  /** A list of different columns is valid too. */
  readonly orSeveral?: boolean;
}

export interface ListField extends Declared<readonly unknown[]> {
  readonly kind: "list";
  readonly item: Field;
  readonly minLength?: number;
  readonly maxLength: number;
  /** Labels of the positions, for a list of fixed length. */
  readonly parts?: readonly string[];
  readonly distinct?: boolean;
}

/** One number for all the `parts`, or a list with one for each. */
export interface OneOrEachField extends Declared<number> {
  readonly kind: "one-or-each";
  readonly item: NumberField;
  readonly parts: readonly string[];
}

export interface ObjectField extends Declared<object> {
  readonly kind: "object";
  readonly fields: Fields;
}

/** Any other shape. `read` returns the checked value, or throws an InputError that names `path`. */
export interface CustomField extends Declared<NonNullable<unknown>> {
  readonly kind: "custom";
  readonly valid: string;
  readonly read: (value: unknown, path: string, draft: Draft) => unknown;
}

/** An input, declared once. Validation, types, the form, `describe` and the manual's tables all follow from it. */
export type Field =
  NumberField | ChoiceField | BooleanField | TextField | ListField | OneOrEachField | ObjectField | CustomField;

export type Fields = Readonly<Record<string, Field>>;

type ValueOf<F> = F extends { kind: "number" }
  ? number
  : F extends { kind: "boolean" }
    ? boolean
    : F extends { kind: "text" | "column" }
      ? string
      : F extends { kind: "choice"; choices: readonly { value: infer Value }[] }
        ? Value
        : F extends { kind: "list"; item: infer Item }
          ? readonly ValueOf<Item>[]
          : F extends { kind: "one-or-each" }
            ? number | readonly number[]
            : F extends { kind: "object"; fields: infer Inner }
              ? Values<Inner>
              : F extends { read: (...parameters: never[]) => infer Value }
                ? Value
                : never;

type IsAlwaysSet<F> = F extends { applies: object }
  ? false
  : F extends { required: true }
    ? true
    : F extends { default: (draft: Draft) => infer Value }
      ? undefined extends Value
        ? false
        : true
      : F extends { default: unknown }
        ? true
        : false;

/** The checked object that some fields describe, with its defaults filled in. */
export type Values<F> = {
  readonly [Key in keyof F as IsAlwaysSet<F[Key]> extends true ? Key : never]: ValueOf<F[Key]>;
} & {
  readonly [Key in keyof F as IsAlwaysSet<F[Key]> extends true ? never : Key]?: ValueOf<F[Key]>;
};

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export const applies = (field: Field, draft: Draft): boolean => field.applies?.when(draft) ?? true;

export const isRequired = (field: Field, draft: Draft): boolean =>
  typeof field.required === "function" ? field.required(draft) : (field.required ?? false);

export const defaultOf = (field: Field, draft: Draft): unknown =>
  typeof field.default === "function" ? (field.default as (draft: Draft) => unknown)(draft) : field.default;

export const choicesOf = (field: ChoiceField, draft?: Draft): readonly Choice[] =>
  draft && field.open ? field.open(draft) : field.choices;

/** Choices from `{ value: label }`, keeping the values' literal types. */
export function choices<const Value extends string>(
  labels: Readonly<Record<Value, string>>,
): readonly { value: Value; label: string }[] {
  return (Object.keys(labels) as Value[]).map((value) => ({ value, label: labels[value] }));
}

function validNumbers({ min, max, above, below, whole, not }: NumberField): string {
  const limit = (words: string, bound?: number): string[] =>
    bound === undefined ? [] : [`${words} ${bound.toLocaleString("en-US", { maximumFractionDigits: 15 })}`];
  const range =
    min !== undefined && max !== undefined
      ? [[...limit("from", min), ...limit("to", max)].join(" ")]
      : [...limit("of at least", min), ...limit("above", above), ...limit("at most", max), ...limit("below", below)];
  return `a ${whole ? "whole " : ""}number ${listed([...range, ...limit("other than", not)])}`.trim();
}

/** What would be valid, in words that complete "must be ...". */
export function validValues(field: Field, draft?: Draft): string {
  switch (field.kind) {
    case "number":
      return validNumbers(field);
    case "choice":
      if (field.valid && !draft) return field.valid;
      return listed(
        choicesOf(field, draft).map((choice) => JSON.stringify(choice.value)),
        "or",
      );
    case "boolean":
      return "true or false";
    case "text":
      return "text";
    case "column":
      return field.orSeveral ? "the name of a column, or a list of them" : "the name of a column";
    case "list": {
      const { minLength = 0, maxLength } = field;
      const length = minLength === maxLength ? maxLength : `${minLength ? `${minLength} to` : "up to"} ${maxLength}`;
      return `a list of ${length} ${field.distinct ? "different " : ""}items, each ${validValues(field.item, draft)}`;
    }
    case "one-or-each":
      return `${validNumbers(field.item)}, or a list of ${field.parts.length} such numbers`;
    case "object":
      return `an object with the keys ${listed(Object.keys(field.fields))}`;
    case "custom":
      return field.valid;
  }
}
