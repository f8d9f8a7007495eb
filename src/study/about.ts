// The author's own words for a study. They change no number.
import { isRecord, type Field, type Fields } from "./fields.ts";
import { readValue } from "./validate.ts";

// prettier-ignore
export const aboutNames = [
  "title", "treatment", "control", "treatmentA", "treatmentB", "treatmentC", "treatmentD", "outcome",
  "competingEvent", "unit", "timeUnit", "period", "participants", "clusters", "tailoring", "analysis",
] as const;

export type AboutName = (typeof aboutNames)[number];

export type About = { readonly [Name in AboutName]?: string } & {
  /** By the key of an input, or by "effect", "pilot" or "uncertainty". */
  readonly sources?: Readonly<Record<string, string>>;
};

export const sourceKeys = (inputs: Fields): string[] => [...Object.keys(inputs), "effect", "pilot", "uncertainty"];

const texts = (keys: readonly string[]): Fields =>
  Object.fromEntries(keys.map((key) => [key, { kind: "text", label: key, help: "" }]));

const group = (fields: Fields): Field => ({ kind: "object", fields, label: "", help: "" });

export const aboutField = (inputs: Fields): Field => ({
  kind: "custom",
  valid: 'an object of names, such as { "outcome": "pain", "sources": { "effect": "our pilot" } }',
  read: (value, path) =>
    readValue(group({ ...texts(aboutNames), sources: group(texts(sourceKeys(inputs))) }), value, path),
  label: "Names and sources",
  help: "Your own words, for the paragraph, figures and report. They change no number.",
});

/** From a study that may not have been checked yet. */
export const aboutOf = ({ about }: { readonly about?: unknown }): About => (isRecord(about) ? about : {});
