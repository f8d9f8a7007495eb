// Messages name keys and their values as a study file does. People who see a form or a report need the labels.
import { truthFieldsOf } from "../calculators/core/assumptions.ts";
import type { Design } from "../calculators/core/design.ts";
import { fieldsOf } from "../calculators/core/read-study.ts";
import { settingFields } from "../simulations/engine/run-fields.ts";
import type { Field, Fields } from "../src/study/fields.ts";
import { fieldAtPath, withLabels } from "../src/study/paths.ts";

/** Labels in place of keys, and of the choice that follows a key. */
export function labelled(fields: Fields, message: string): string {
  const named = message.replace(
    /(`([^`]+)`(?: is| to)? )"([^"]+)"/g,
    (all, lead: string, path: string, value: string) => {
      const field = fieldAtPath(fields, path)?.field;
      const choice = field?.kind === "choice" && field.choices.find((other) => other.value === value);
      return choice ? `${lead}“${choice.label}”` : all;
    },
  );
  return withLabels(fields, named);
}

/** For a message about a study or its simulation. */
export const worded = (design: Design, message: string): string =>
  labelled({ ...settingFields, ...fieldsOf(design), truth: trueInputs(design) }, message);

const trueInputs = (design: Design): Field => ({
  kind: "object",
  fields: truthFieldsOf(design),
  label: "Truth",
  help: "",
});
