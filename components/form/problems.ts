// The library's complaints, as someone who sees a form should read them: no keys, no JSON and no guard limits.
import { populationFieldsOf } from "../../calculators/core/assumptions.ts";
import type { Design } from "../../calculators/core/design.ts";
import { labelled } from "../../reports/worded.ts";
import type { Problem } from "../../src/study/errors.ts";
import type { Draft, Field, Fields, NumberField } from "../../src/study/fields.ts";
import { forEditing, formatInput, listed } from "../../src/study/format.ts";
import { fieldAtPath, valueAtPath } from "../../src/study/paths.ts";
import { isValidNumber } from "../../src/study/validate.ts";
import { isAmbiguous } from "./number-text.ts";
import { isEmpty } from "./resolve.ts";

const searchButton = "“Find the size by simulation”";
const calibrateAdvice = /let `?calibrate`? find the size( by simulation)?|size it (by simulation )?with `?calibrate`?/g;

const withTruth = (fields: Fields, design?: Design): Fields =>
  design
    ? { ...fields, truth: { kind: "object", fields: populationFieldsOf(design), label: "In truth", help: "" } }
    : fields;

/** Labels in place of keys, and lists as they are typed. With `design`, the keys of its `truth` are known too. */
export function inFormWords(fields: Fields, message: string, design?: Design): string {
  const advised = message
    .replace(calibrateAdvice, `press ${searchButton}`)
    .replace(/`?\bcalibrate\b`?/g, searchButton)
    .replace(/ is [[{]\S*[[{"]\S*?(?=,? but )/g, " is as entered")
    .replace(/(?<=\s)\[([-\d][-\d.e, ]*)\]?/g, (_, items: string) => items.split(/, ?/).join(", "))
    .replace("Leave it out.", "Empty its box.");
  return labelled(withTruth(fields, design), advised);
}

/** The limits that say something about trials. One that only guards the arithmetic is left unsaid. */
export function sensibleRange({ min, max, above, below, whole, not }: NumberField): string {
  const isTiny = min !== undefined && min > 0 && min <= 0.001;
  const isNearOne = max !== undefined && max >= 0.999 && max < 1;
  const limit = (words: string, bound?: number): string[] =>
    bound === undefined || Math.abs(bound) >= 1000 ? [] : [`${words} ${formatInput(bound)}`];
  const limits = [
    ...(isTiny ? ["above 0"] : [...limit("of at least", min), ...limit("above", above)]),
    ...(isNearOne ? ["below 1"] : [...limit("at most", max), ...limit("below", below)]),
    ...limit("other than", not),
  ];
  return `a ${whole ? "whole " : ""}number ${listed(limits)}`.trim();
}

function numberFault(field: NumberField, value: unknown, example: unknown): string | undefined {
  if (isValidNumber(field, value)) return undefined;
  const range = sensibleRange(field) + (typeof example === "number" ? `, such as ${formatInput(example)}` : "");
  if (isEmpty(value)) return `is empty. Enter ${range}.`;
  if (typeof value === "string" && isAmbiguous(value))
    return `is “${value}”, which can be read in two ways. Write ${value.replace(",", "")} or ${value.replace(",", ".")}.`;
  if (typeof value !== "number") return `is “${String(value)}”, but must be ${range}.`;
  const { min = -Infinity, max = Infinity } = field;
  const isPastGuard =
    (value > max && (max >= 1000 || (value < 1 && max >= 0.999))) ||
    (value < min && (min <= -1000 || (value > 0 && min <= 0.001)));
  if (isPastGuard) return `is ${formatInput(value)}, which is too extreme to work with. Enter ${range}.`;
  const isPercentage = (field.max ?? field.below ?? 2) <= 1 && value >= 2.5 && isValidNumber(field, value / 100);
  const hint = isPercentage ? ` For ${value}%, write ${value}% or ${forEditing(value / 100)}.` : "";
  return `is ${formatInput(value)}, but must be ${range}.${hint}`;
}

/** What is wrong with a value by its declaration alone, if anything is. It completes "The input ...". */
function faultOf(field: Field, value: unknown, example: unknown): string | undefined {
  if (field.kind === "number") return numberFault(field, value, example);
  if (field.kind === "one-or-each" && !Array.isArray(value)) return numberFault(field.item, value, example);
  if (isEmpty(value)) return field.kind === "choice" || field.kind === "column" ? "needs a choice." : "is empty.";
  if (field.kind !== "list" || !Array.isArray(value)) return undefined;
  const { minLength = 0, maxLength, distinct } = field;
  if (value.length < minLength) return `needs at least ${minLength} entries, and has ${value.length}.`;
  if (value.length > maxLength) return `can have at most ${formatInput(maxLength)} entries.`;
  return distinct && new Set(value).size < value.length ? "has the same entry twice." : undefined;
}

/** `input` is what the library was given. A `design` supplies typical values from its examples. */
export function plainProblems(fields: Fields, input: Draft, problems: readonly Problem[], design?: Design): Problem[] {
  return problems.map(({ key, message }) => {
    const found = key === undefined ? undefined : fieldAtPath(withTruth(fields, design), key);
    if (!found || key === undefined) return { key, message: inFormWords(fields, message, design) };
    const [value, path] = [valueAtPath(input, key), key.replace(/^truth\./, "")];
    const example = design?.examples.map(({ study }) => valueAtPath(study, path)).find(Boolean) ?? found.field.default;
    // A complaint about how a value goes with others says more than its declaration can.
    const isOwn = message.startsWith(`\`${key}\` is ${isEmpty(value) ? "missing" : ""}`);
    const fault = isOwn ? faultOf(found.field, value, example || undefined) : undefined;
    return { key, message: fault ? `“${found.label}” ${fault}` : inFormWords(fields, message, design) };
  });
}
