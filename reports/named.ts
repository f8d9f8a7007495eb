// Labels and figures, with the author's names in them.
import type { About } from "../src/study/about.ts";
import type { Field, Fields } from "../src/study/fields.ts";
import { namer } from "../src/study/names.ts";

export const namedField = (field: Field, named: (text: string) => string): Field => ({
  ...field,
  label: named(field.label),
  help: named(field.help),
  ...(field.kind === "choice" && {
    choices: field.choices.map((choice) => ({ ...choice, label: named(choice.label) })),
  }),
  ...("parts" in field && { parts: field.parts?.map(named) as string[] }),
});

export function namedFields(fields: Fields, about: About): Fields {
  const named = namer(about);
  return Object.fromEntries(Object.entries(fields).map(([key, field]) => [key, namedField(field, named)]));
}
