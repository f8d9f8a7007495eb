import { html, nothing, type TemplateResult } from "lit";
import { namedField } from "../../reports/named.ts";
import { namer } from "../../src/study/names.ts";
import type { Study } from "../../src/study/results.ts";
import type { Control, FormContext } from "../form/control.ts";
import { featuresOf, pathsOf } from "../form/features.ts";
import { fieldView } from "../form/field.ts";
import { fieldList, sections } from "../form/form.ts";
import { studyControls } from "../form/study-controls.ts";
import { lazily } from "../lazily.ts";
import type { Workspace } from "../workspace.ts";
import { quietButton, smallButton } from "./buttons.ts";
import { featuresView } from "./features.ts";
import { loading } from "./notices.ts";

const pilotViews = lazily(() => import("./data-file.ts"));

function examplePicker(workspace: Workspace, form: FormContext): Control {
  const { design, example, own } = workspace;
  const choices = design.examples.map(({ title }, value) => ({ value, label: title }));
  if (example === undefined || own) choices.unshift({ value: -1, label: "Your own values" });
  const help =
    example === undefined ? "Your values stay in this list while you look at one." : design.examples[example].about;
  return {
    form,
    field: { kind: "choice", choices, required: true, label: "Start from an example", help },
    path: "example",
    value: example ?? -1,
    isLocked: false,
    set: (index) => (index === -1 ? workspace.openOwn() : workspace.openExample(Number(index))),
  };
}

function examplePilotButton(workspace: Workspace): unknown {
  const index = workspace.design.examples.findIndex(({ data }) => data);
  if (index < 0 || workspace.pilot.table) return nothing;
  return quietButton("Open the example pilot", () => workspace.openExample(index));
}

/** A box's own undo knows nothing of the other boxes, so the form takes over the keys. */
function onKey(workspace: Workspace, event: KeyboardEvent): void {
  const key = event.key.toLowerCase();
  if (!(event.ctrlKey || event.metaKey) || event.altKey || (key !== "z" && key !== "y")) return;
  event.preventDefault();
  workspace.travel(key === "y" || event.shiftKey ? 1 : -1);
}

export function inputsView(workspace: Workspace, locked: readonly string[], offersExamples: boolean): TemplateResult {
  const { design, values, pilot, history, problems, changed, host } = workspace;
  const { draft } = values.resolve();
  const takesData = design.takesData?.(draft as Study) ?? false;
  const { typed, shelved } = values;
  const data = takesData ? pilot.table : undefined;
  const form: FormContext = { id: "study", draft, problems, typed, shelved, data, redraw: host.redraw };
  const named = namer(workspace.about);
  const controls = studyControls(values, form, locked, changed).map((control) => ({
    ...control,
    field: namedField(control.field, named),
  }));
  const added = featuresOf(design).flatMap(pathsOf);
  const essential = controls.filter(({ path }) => !added.includes(path));
  const picker = offersExamples && design.examples.length > 1 ? [examplePicker(workspace, form)] : [];
  const travel = (text: string, step: number): unknown =>
    smallButton(text, () => workspace.travel(step), !history.canMove(step));
  const { inputs } = host.shown();
  const body = inputs
    ? html`<div class="group">${fieldList(inputs.flatMap((key) => controls.filter(({ path }) => path === key)))}</div>`
    : html`${sections(essential)} ${featuresView(workspace, controls)}`;
  return html`<form
    class="inputs ${inputs ? "chosen" : ""}"
    part="form"
    novalidate
    @submit=${(event: Event) => event.preventDefault()}
    @keydown=${(event: KeyboardEvent) => onKey(workspace, event)}
    @focusout=${() => history.endTyping()}
  >
    ${inputs ? nothing : html`<div class="lead">${picker.map(fieldView)}${travel("Undo", -1)}${travel("Redo", 1)}</div>`}
    ${takesData ? html`<div class="pilot">${pilotViews(host.redraw)?.dataFileView(pilot, "Pilot data") ?? loading}${offersExamples ? examplePilotButton(workspace) : nothing}</div>` : nothing}
    ${body}
  </form>`;
}
