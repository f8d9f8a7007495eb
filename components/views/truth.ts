// A study's `truth`: a row for each thing that differs from the plan. It is fetched when its section is first shown.
import { html, nothing } from "lit";
import { repeat } from "lit/directives/repeat.js";
import { truthFieldsOf } from "../../calculators/core/assumptions.ts";
import { markersOf } from "../../calculators/core/read-study.ts";
import { applies, isRecord, type Choice, type Draft, type Field } from "../../src/study/fields.ts";
import { conflictOf } from "../../src/trial/combinations.ts";
import { memberOf, type Control } from "../form/control.ts";
import { errorsView, fieldView } from "../form/field.ts";
import { selectInput } from "../form/inputs.ts";
import { without } from "../form/resolve.ts";
import type { Workspace } from "../workspace.ts";
import { smallButton } from "./buttons.ts";

export function truthView({ design, values, answer }: Workspace, control: Control): unknown {
  const { keys, solveFor, draft } = values.resolve();
  const plan: Draft = { ...draft, [solveFor]: answer.sizedStudy?.[solveFor] };
  const fields = truthFieldsOf(design);
  // A row that is empty holds null, which storage keeps.
  const given = isRecord(control.value) ? control.value : {};
  const population = { ...plan, ...without(given, []) };
  const rows = Object.keys(given).filter((key) => key in fields && applies(fields[key], population));
  const isRestated = (key: string): boolean =>
    values.alternatives
      .map(markersOf)
      .some((markers) => markers.includes(key) && rows.some((row) => markers.includes(row)));
  const isOffered = (key: string): boolean =>
    (key in design.fields ? keys.includes(key) || key === solveFor : applies(fields[key], population)) &&
    !rows.includes(key) &&
    !isRestated(key) &&
    !conflictOf(key, { ...population, ...given }, design.conflicts);
  const choices: Choice[] = Object.keys(fields)
    .filter(isOffered)
    .map((value) => ({ value, label: fields[value].label }));

  function row(key: string): unknown {
    const field = { ...fields[key], required: undefined, default: plan[key], defaultText: "as planned" } as Field;
    const member = memberOf({ ...control, form: { ...control.form, draft: population } }, key, field);
    // A list has no empty box, so choosing the plan's own value is how its row is emptied.
    const isPlanned = (value: unknown): boolean => field.kind === "choice" && value === plan[key];
    const set = (value: unknown): void => member.set(isPlanned(value) ? null : (value ?? null));
    const remove = (event: Event): unknown =>
      (event as MouseEvent).detail > 1 ||
      control.set(Object.fromEntries(Object.entries(given).filter(([other]) => other !== key)));
    return html`<div class="truth-row">
      ${fieldView({ ...member, value: given[key] ?? (field.editor ? plan[key] : undefined), set })}
      ${control.isLocked ? nothing : smallButton("×", remove, false, `As planned: ${field.label}`)}
    </div>`;
  }

  const picker: Control = {
    ...control,
    field: { kind: "choice", choices, required: true, defaultText: "Add something that differs…", label: "", help: "" },
    form: { ...control.form, problems: [] },
    value: undefined,
    set: (key) => control.set({ ...given, [String(key)]: null }),
  };
  // Each row claims its own errors first, so that only the others stand at the foot.
  const views = rows.map(row);
  return html`<div class="wide truth">
    <p class="help" id="study-truth-notes">
      The size and the analysis stay as planned, so the answer does not change. Check by simulation shows the power that
      the trial would then have.
    </p>
    ${repeat(
      rows,
      (key) => key,
      (_, at) => views[at],
    )}
    ${errorsView(control)}
    ${choices.length > 0 && !control.isLocked ? selectInput(picker, choices, "Choose what differs from the plan") : nothing}
  </div>`;
}
