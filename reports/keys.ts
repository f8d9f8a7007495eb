import { validValues, type Field, type Fields } from "../src/study/fields.ts";

/** One input as `describe` and the manual give it. */
export interface KeyDescription {
  readonly key: string;
  readonly label: string;
  readonly help: string;
  readonly valid: string;
  readonly default?: string;
  readonly required: boolean;
  /** Completes "applies only ...". */
  readonly only?: string;
}

function innerFields(key: string, field: Field): [string, Fields] | undefined {
  if (field.kind === "object") return [`${key}.`, field.fields];
  return field.kind === "list" ? innerFields(`${key}[]`, field.item) : undefined;
}

/** Every key, each followed by those inside it. */
export function describeKeys(fields: Fields, prefix = ""): KeyDescription[] {
  return Object.entries(fields).flatMap(([name, field]) => {
    const key = prefix + name;
    const inner = innerFields(key, field);
    const described: KeyDescription = {
      key,
      label: field.label,
      help: field.help,
      valid: validValues(field),
      default:
        field.defaultText ??
        (typeof field.default === "function" ? "set by the other keys" : JSON.stringify(field.default)),
      required: field.required === true,
      only: field.applies?.only,
    };
    return [described, ...(inner ? describeKeys(inner[1], inner[0]) : [])];
  });
}
