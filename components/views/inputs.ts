import { html, nothing, type TemplateResult } from "lit";
import type { Study } from "../../src/study/results.ts";
import type { Control, FormContext } from "../form/control.ts";
import { fieldView } from "../form/field.ts";
import { fieldsView } from "../form/form.ts";
import { studyControls } from "../form/study-controls.ts";
import type { Workspace } from "../workspace.ts";
import { quietButton } from "./buttons.ts";

function examplePicker(workspace: Workspace, form: FormContext): Control {
  const { design, example } = workspace;
  const choices = design.examples.map(({ title }, value) => ({ value, label: title }));
  if (example === undefined) choices.unshift({ value: -1, label: "Your own values" });
  const help =
    example === undefined ? "Choosing an example replaces the values below." : design.examples[example].about;
  return {
    form,
    field: { kind: "choice", choices, required: true, label: "Start from an example", help },
    path: "example",
    value: example ?? -1,
    isLocked: false,
    set: (index) => workspace.openExample(Number(index)),
  };
}

function examplePilotButton(workspace: Workspace): unknown {
  const index = workspace.design.examples.findIndex(({ data }) => data);
  if (index < 0 || workspace.pilot.table) return nothing;
  return quietButton("Open the example pilot", () => workspace.openExample(index));
}

export function inputsView(workspace: Workspace, locked: readonly string[], offersExamples: boolean): TemplateResult {
  const { design, values, answer, pilot, worded, changed, host } = workspace;
  const { draft } = values.resolve();
  const takesData = design.takesData?.(draft as Study) ?? false;
  const form: FormContext = {
    id: "study",
    draft,
    problems: answer.problems.map(({ key, message }) => ({ key, message: worded(message) })),
    typed: values.typed,
    data: takesData ? pilot.table : undefined,
    redraw: host.redraw,
  };
  return html`<form class="inputs" part="form" novalidate @submit=${(event: Event) => event.preventDefault()}>
    ${offersExamples && design.examples.length > 1 ? html`<div class="group">${fieldView(examplePicker(workspace, form))}</div>` : nothing}
    ${takesData ? html`<div class="group">${pilot.view("Pilot data")}${offersExamples ? examplePilotButton(workspace) : nothing}</div>` : nothing}
    ${fieldsView(studyControls(values, form, locked, changed))}
  </form>`;
}
