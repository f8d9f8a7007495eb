import { html, nothing } from "lit";
import { effectKeys } from "../../calculators/sizes.ts";
import type { Choice, Fields } from "../../src/study/fields.ts";
import { labelOf, numberPaths, withLabels } from "../../src/study/paths.ts";
import type { Problem } from "../../src/study/errors.ts";
import type { Table } from "../../src/table/table.ts";
import type { Control } from "../form/control.ts";
import type { FormValues } from "../form/values.ts";
import type { Workspace } from "../workspace.ts";

export interface FormOptions {
  readonly id: string;
  readonly problems?: readonly Problem[];
  readonly data?: Table;
  readonly redraw: () => void;
  /** Called with the key that has changed. */
  readonly changed: (key: string) => void;
}

/** A control for each field of a form that applies. */
export function controlsOf(values: FormValues, { id, problems = [], data, redraw, changed }: FormOptions): Control[] {
  const { fields, typed } = values;
  const { draft, keys } = values.resolve();
  const form = {
    id,
    draft,
    typed,
    data,
    redraw,
    problems: problems.map(({ key, message }) => ({ key, message: withLabels(fields, message) })),
  };
  return keys.map((path) => {
    const set = (value: unknown): void => {
      values.set(path, value);
      changed(path);
      redraw();
    };
    return { form, field: fields[path], path, value: values.values[path], isLocked: false, set };
  });
}

/** The inputs of the form's study that a tool can change, in the form's order. */
export function inputChoices({ design, answer }: Workspace, accepts: (field: Fields[string]) => boolean): Choice[] {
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
