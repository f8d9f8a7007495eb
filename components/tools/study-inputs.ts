// The study's inputs, as the tools that vary them offer them.
import { html, nothing } from "lit";
import { effectKeys } from "../../calculators/sizes.ts";
import type { Choice, Field } from "../../src/study/fields.ts";
import { labelOf, numberPaths } from "../../src/study/paths.ts";
import type { Workspace } from "../workspace.ts";

/** The inputs of the form's study that a tool can change, in the form's order. */
export function inputChoices({ design, answer }: Workspace, accepts: (field: Field) => boolean): Choice[] {
  const study = answer.sizedStudy ?? {};
  const paths = Object.entries(design.fields).flatMap(([key, field]) => {
    if (field.kind !== "number" && field.kind !== "choice" && field.kind !== "boolean")
      return numberPaths({ [key]: field }, study);
    return accepts(field) && (Object.hasOwn(study, key) || key === answer.study?.solveFor) ? [key] : [];
  });
  return paths.map((path) => ({ value: path, label: labelOf(design.fields, path) }));
}

/** Where the effect is given as a list or a table, a tool has no one number to change. */
export function effectHint({ design, answer, values }: Workspace): unknown {
  const study = answer.sizedStudy;
  const canRestate = values.alternatives.some(({ label }) => label === "Give the effect as");
  if (!study || !canRestate || effectKeys(design, study).length > 0) return nothing;
  return html`<p class="help">To try other effects here, first choose a single number under “Give the effect as”.</p>`;
}
