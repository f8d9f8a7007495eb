import { InputError, refuse, show, type Problem } from "./errors.ts";
import { applies, choicesOf, defaultOf, isRecord, isRequired, validValues } from "./fields.ts";
import type { Draft, Field, Fields, NumberField, Values } from "./fields.ts";
import { forEditing } from "./format.ts";
import { suggestion } from "./suggest.ts";

export function isValidNumber(field: NumberField, value: unknown): boolean {
  const { min = -Infinity, max = Infinity, above = -Infinity, below = Infinity } = field;
  return (
    typeof value === "number" &&
    value >= min &&
    value <= max &&
    value > above &&
    value < below &&
    value !== field.not &&
    (!field.whole || Number.isInteger(value))
  );
}

/** The commonest slips with a number: a percentage for a share, and quotation marks. */
function numberHint(field: NumberField, value: unknown): string {
  if (typeof value === "string" && String(Number(value)) === value && isValidNumber(field, Number(value)))
    return " Leave out the quotation marks.";
  const isShare = (field.max ?? field.below ?? Infinity) <= 1;
  if (!isShare || typeof value !== "number" || !(value >= 2.5 && isValidNumber(field, value / 100))) return "";
  return ` For ${value}%, write ${forEditing(value / 100)}.`;
}

/** Of one list. A form marks each bad item, but a long list that is all wrong needs no more said. */
const mostProblems = 10;

/** Checks one value against its declaration. `draft` is the object that holds it. */
export function readValue(field: Field, value: unknown, path: string, draft: Draft = {}): unknown {
  function readItems(item: Field, items: readonly unknown[]): unknown[] {
    const problems: Problem[] = [];
    const values = Array.from(items, (member, index) => {
      try {
        return problems.length < mostProblems ? readValue(item, member, `${path}[${index}]`, draft) : undefined;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        return void problems.push(...error.problems);
      }
    });
    if (problems.length > 0) throw new InputError(problems);
    return values;
  }

  switch (field.kind) {
    case "number":
      if (isValidNumber(field, value)) return value;
      break;
    case "choice":
      if (choicesOf(field, draft).some((choice) => choice.value === value)) return value;
      break;
    case "boolean":
      if (typeof value === "boolean") return value;
      break;
    case "text":
    case "column":
      if (typeof value === "string" && value.trim() !== "" && value.length <= 10_000) return value;
      if (
        field.orSeveral &&
        Array.isArray(value) &&
        value.length > 0 &&
        value.length <= 100 &&
        new Set(value).size === value.length
      )
        return readItems({ ...field, orSeveral: false }, value);
      break;
    case "list":
      if (Array.isArray(value) && value.length >= (field.minLength ?? 0) && value.length <= field.maxLength) {
        const items = readItems(field.item, value);
        if (!field.distinct || new Set(items).size === items.length) return items;
      }
      break;
    case "one-or-each":
      if (isValidNumber(field.item, value)) return value;
      if (Array.isArray(value) && value.length === field.parts.length) return readItems(field.item, value);
      break;
    case "object":
      if (isRecord(value)) return readFields(field.fields, value, { prefix: `${path}.` });
      break;
    case "custom":
      return field.read(value, path, draft);
  }
  const hint = field.kind === "number" ? numberHint(field, value) : "";
  return refuse(path, `\`${path}\` is ${show(value)}, but must be ${validValues(field, draft)}.${hint}`);
}

export interface ReadOptions {
  /** Goes before each key in a message, for an object inside another. */
  readonly prefix?: string;
  /** Values that stand in for the declared defaults, where their keys apply. */
  readonly inherited?: Draft;
  /** Keys that may be absent although they are required. */
  readonly excused?: readonly string[];
}

/** An object's absent members are inherited one by one. */
const withMembers = (field: Field, given: unknown, inherited: unknown): unknown =>
  field.kind === "object" && isRecord(given) && isRecord(inherited) ? { ...inherited, ...given } : given;

/** Checks an object and fills in its defaults. Reports every bad key at once, so that a form can mark them all. */
export function readFields<F extends Fields>(fields: F, input: Draft, options: ReadOptions = {}): Values<F> {
  const { prefix = "", inherited = {}, excused = [] } = options;
  const problems: Problem[] = Object.keys(input)
    .filter((key) => !Object.hasOwn(fields, key) && input[key] !== undefined)
    .map((key) => ({
      key: prefix + key,
      message: `${show(prefix + key)} is not a known key. ${suggestion(key, Object.keys(fields))}`,
    }));
  const draft: Record<string, unknown> = { ...input };
  const values: Record<string, unknown> = {};

  for (const [key, field] of Object.entries(fields)) {
    const path = prefix + key;
    const given = input[key];
    draft[key] = undefined;
    try {
      if (!applies(field, draft)) {
        if (given === undefined) continue;
        const { excuses, idle = field.default } = field.applies ?? {};
        if (excuses?.(given, draft) ?? JSON.stringify(given) === JSON.stringify(idle)) continue;
        if (field.applies?.isIgnoredOtherwise) {
          readValue(field, given, path, draft);
          continue;
        }
        refuse(path, `\`${path}\` is ${show(given)}, but applies only ${field.applies?.only}. Leave it out.`);
      }
      const value =
        given === undefined ? (inherited[key] ?? defaultOf(field, draft)) : withMembers(field, given, inherited[key]);
      if (value !== undefined) draft[key] = values[key] = readValue(field, value, path, draft);
      else if (isRequired(field, draft) && !excused.includes(key)) {
        refuse(path, `\`${path}\` is missing. It must be ${validValues(field, draft)}.`);
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problems.push(...error.problems);
      // Later conditions may rely on a choice being a valid one, and their complaints would only echo this one.
      if (field.kind === "choice") break;
      if (applies(field, draft)) draft[key] = given;
    }
  }
  if (problems.length > 0) throw new InputError(problems);
  return values as Values<F>;
}

/** The value of a key that validation has ensured, though its type cannot show it. */
export function ensured<Value>(value: Value | undefined): Value {
  if (value === undefined) throw new Error("A value that validation should have ensured is missing.");
  return value;
}

/** The entry of a registry that an input names by its `design` or `method`. */
export function lookUp<Entry>(registry: ReadonlyMap<string, Entry>, id: unknown, path: string): Entry {
  const entry = typeof id === "string" ? registry.get(id) : undefined;
  if (entry !== undefined) return entry;
  const offer = suggestion(typeof id === "string" ? id : "", [...registry.keys()]);
  return refuse(path, `\`${path}\` is ${show(id)}${id === undefined ? "" : ", which does not exist"}. ${offer}`);
}

export function readRecord(value: unknown, name: string, example: string): Draft {
  if (isRecord(value)) return value;
  return refuse(name, `The ${name} is ${show(value)}, but must be an object such as ${example}.`);
}
