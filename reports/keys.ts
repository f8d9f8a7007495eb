import { validValues, type Choice, type Field, type Fields, type NumberField } from "../src/study/fields.ts";

/** One input as `describe` and the manual give it. */
export interface KeyDescription {
  readonly key: string;
  readonly label: string;
  readonly help: string;
  readonly kind: Field["kind"];
  readonly valid: string;
  /** For a choice: its values, with their labels. */
  readonly choices?: readonly Choice[];
  /** For a number: `min` and `max` are allowed, and `above` and `below` are not. */
  readonly range?: Pick<NumberField, "min" | "max" | "above" | "below" | "whole">;
  readonly default?: string;
  readonly required: boolean;
  /** Completes "applies only ...". */
  readonly only?: string;
}

function innerFields(key: string, field: Field): [string, Fields] | undefined {
  if (field.kind === "object") return [`${key}.`, field.fields];
  return field.kind === "list" ? innerFields(`${key}[]`, field.item) : undefined;
}

const rangeOf = ({ min, max, above, below, whole }: NumberField): KeyDescription["range"] => ({
  min,
  max,
  above,
  below,
  whole,
});

/** Every key, each followed by those inside it. */
export function describeKeys(fields: Fields, prefix = ""): KeyDescription[] {
  return Object.entries(fields).flatMap(([name, field]) => {
    const key = prefix + name;
    const inner = innerFields(key, field);
    const described: KeyDescription = {
      key,
      label: field.label,
      help: field.help,
      kind: field.kind,
      valid: validValues(field),
      ...(field.kind === "choice" && { choices: field.choices }),
      ...(field.kind === "number" && { range: rangeOf(field) }),
      default:
        field.defaultText ??
        (typeof field.default === "function" ? "set by the other keys" : JSON.stringify(field.default)),
      required: field.required === true,
      only: field.applies?.only,
    };
    return [described, ...(inner ? describeKeys(inner[1], inner[0]) : [])];
  });
}
