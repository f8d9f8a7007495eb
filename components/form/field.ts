// A field's declaration as a labelled control.
import { html, nothing, type TemplateResult } from "lit";
import {
  applies,
  choicesOf,
  defaultOf,
  type Choice,
  type Field,
  type ListField,
  type OneOrEachField,
} from "../../src/study/fields.ts";
import type { Problem } from "../../src/study/errors.ts";
import { lazily } from "../lazily.ts";
import { loading, unmarked } from "../views/notices.ts";
import { safely } from "../views/safely.ts";
import { idOf, itemOf, memberOf, problemsOf, turn, type Control } from "./control.ts";
import { editorOf, loadEditors } from "./editor.ts";
import {
  checkbox,
  choiceInput,
  numberInput,
  selectInput,
  shownValue,
  strayLabel,
  textInput,
  written,
  type Spelling,
} from "./inputs.ts";
import { readNumber, readNumbers } from "./number-text.ts";

const plainText: Spelling = { read: (text) => (text.trim() === "" ? undefined : text), write: written };

const joined = (value: unknown): string => (Array.isArray(value) ? value.map(written).join(", ") : written(value));

function readNames(text: string): string[] | undefined {
  const names = text.split(",").flatMap((name) => name.trim() || []);
  return names.length > 0 ? names : undefined;
}

/** A number, a list such as "4, 6", or rows of numbers parted by line breaks or by "|". Anything else stays text. */
function readLoosely(text: string): unknown {
  try {
    if (/^\s*[[{]/.test(text)) return JSON.parse(text);
  } catch {
    return text;
  }
  // "1,200" is one number, and "4,6" two.
  if (/^\s*\d{1,3}(,\d{3})+\s*$/.test(text)) return readNumber(text, true);
  const rows = text.split(/[\n|]/).flatMap((row) => (row.trim() ? [readNumbers(row, true) ?? []] : []));
  if (rows.flat().some((item) => typeof item === "string")) return text;
  return rows.length > 1 ? rows : rows[0]?.length > 1 ? rows[0] : readNumber(text, true);
}

const writeLoosely = (value: unknown): string =>
  Array.isArray(value) && value.every(Array.isArray) ? value.map(joined).join(" | ") : joined(value);

function columnChoices({ form: { data } }: Control): Choice[] | undefined {
  return data && Object.keys(data.columns).map((name) => ({ value: name, label: name }));
}

const spelling = lazily(() => import("./column-named.ts"));

const spelled = ({ form }: Control, name: unknown): unknown =>
  (form.data && spelling(form.redraw)?.columnNamed(form.data, name)) ?? name;

function ticks(control: Control, choices: readonly Choice[]): TemplateResult {
  const shown = shownValue(control);
  const ticked: unknown[] = Array.isArray(shown) ? shown.map((name) => spelled(control, name)) : [];
  const strays = ticked.filter((value) => !choices.some((choice) => choice.value === value));
  const toggle = (value: unknown) => (isOn: boolean) =>
    control.set(isOn ? [...ticked, value] : ticked.filter((other) => other !== value));
  return html`<div class="ticks">
    ${[...choices, ...strays.map((value) => ({ value, label: strayLabel(control, value) }))].map(({ value, label }) => checkbox(label, ticked.includes(value), toggle(value), control))}
  </div>`;
}

function parts(control: Control, item: Field, labels: readonly string[]): TemplateResult {
  const shown = shownValue(control);
  const items = labels.map((_, index) => (Array.isArray(shown) ? (shown[index] as unknown) : undefined));
  const preset = defaultOf(control.field, control.form.draft);
  const partAt = (label: string, index: number): Field =>
    ({ ...item, label, required: true, default: Array.isArray(preset) ? (preset[index] as unknown) : preset }) as Field;
  return html`<div class=${item.kind === "number" ? "parts" : "parts stacked"}>
    ${labels.map((label, index) => innerField(itemOf(control, items, index, partAt(label, index))))}
  </div>`;
}

function oneOrEach(control: Control<OneOrEachField>): TemplateResult {
  const { field, value } = control;
  const isEach = Array.isArray(value);
  const toggle = (): void =>
    isEach
      ? turn(control, "each", "one", value[0])
      : turn(
          control,
          "one",
          "each",
          field.parts.map(() => shownValue(control)),
        );
  return html`${isEach ? parts(control, field.item, field.parts) : numberInput({ ...control, field: { ...field.item, default: field.default } }, field.label)}
  ${checkbox(`Give separately: ${field.parts.map((part) => part[0].toLowerCase() + part.slice(1)).join(", ")}`, isEach, toggle, { ...control, path: `${control.path}.each` })}`;
}

/** Nobody adjusts for the outcome or the arm, so they are not offered as covariates. */
const hasRole = (control: Control, column: unknown): boolean =>
  control.path === "covariates" &&
  ["outcome", "treatment", "cluster", "time", "status"].some(
    (key) => spelled(control, control.form.draft[key]) === column,
  );

const listChoices = (control: Control, { item }: ListField): readonly Choice[] | undefined =>
  item.kind === "choice"
    ? choicesOf(item, control.form.draft)
    : item.kind === "column"
      ? columnChoices(control)?.filter(({ value }) => !hasRole(control, value))
      : undefined;

/** The inputs of a field, and whether they are several, so that they need a legend in place of a label. */
function inputsOf(control: Control): { inputs: TemplateResult; isGroup?: boolean } {
  const { field } = control;
  const editor = editorOf(field);
  if (editor) return { inputs: editor.render(control), isGroup: true };
  if (field.editor) {
    loadEditors([field]).then(control.form.redraw, () => undefined);
    return { inputs: loading, isGroup: true };
  }
  switch (field.kind) {
    case "number":
      return { inputs: numberInput({ ...control, field }) };
    case "choice":
      return { inputs: choiceInput({ ...control, field }) };
    case "one-or-each":
      return { inputs: oneOrEach({ ...control, field }), isGroup: true };
    case "text":
    case "column": {
      const columns = field.kind === "column" && columnChoices(control);
      return {
        inputs: columns
          ? selectInput({ ...control, value: spelled(control, shownValue(control)) }, columns)
          : textInput(control, plainText),
      };
    }
    case "object": {
      const members = Object.entries(field.fields).filter(([, member]) =>
        applies(member, { ...(control.value as object) }),
      );
      // Rows of boxes each need the whole width.
      const isOfRows = members.every(([, member]) => member.kind === "list" && member.parts);
      return {
        inputs: html`<div class=${isOfRows ? "parts stacked rows" : "parts"}>
          ${members.map(([key, member]) => innerField(memberOf(control, key, member)))}
        </div>`,
        isGroup: true,
      };
    }
    case "list": {
      if (field.parts) return { inputs: parts(control, field.item, field.parts), isGroup: true };
      const choices = listChoices(control, field);
      if (choices) return { inputs: ticks(control, choices), isGroup: true };
      if (field.item.kind === "number") {
        const { whole } = field.item;
        return { inputs: textInput(control, { read: (text) => readNumbers(text, whole), write: joined }) };
      }
      if (field.item.kind === "column" || field.item.kind === "text")
        return { inputs: textInput(control, { read: readNames, write: joined }) };
    }
  }
  return { inputs: textInput(control, { read: readLoosely, write: writeLoosely, isLong: field.kind === "list" }) };
}

/** A short label over a short box can share its row with another. */
function isNarrow({ field, form }: Control): boolean {
  if (field.editor) return false;
  if (field.kind === "choice") return choicesOf(field, form.draft).every(({ label }) => label.length <= 19);
  return field.kind === "number";
}

/** `notes` is called after the inputs are made, which may show some of the errors themselves. */
function labelled(control: Control, notes?: () => unknown): TemplateResult {
  const { field, path, isLocked } = control;
  const width = path === "solveFor" ? "wide find" : isNarrow(control) ? "" : "wide";
  if (field.kind === "boolean") {
    return html`<div class="field ${width}" part="field">
      ${checkbox(field.label, shownValue(control) === true, control.set, control)}${notes?.()}
    </div>`;
  }
  const { inputs, isGroup } = inputsOf(control);
  const title = html`${field.label}${isLocked && !/[.[]/.test(path) ? html` <span class="fixed">fixed</span>` : nothing}`;
  return isGroup
    ? html`<fieldset class="field wide" part="field" name=${`${path}-group`}>
        <legend>${title}</legend>
        ${inputs}${notes?.()}
      </fieldset>`
    : html`<div class="field ${width}" part="field">
        <label for=${idOf(control)}>${title}</label>${inputs}${notes?.()}
      </div>`;
}

/** A field inside another, whose help and errors stand under an outer one. */
export const innerField = (control: Control): TemplateResult => labelled(control);

const shownProblems = new WeakSet<Problem>();

/** The errors within a control that no part of it has shown already. A form's problems are new with each drawing. */
export function errorsView(control: Control): unknown {
  const problems = problemsOf(control).filter((problem) => !shownProblems.has(problem));
  for (const problem of problems) shownProblems.add(problem);
  return problems.slice(0, 8).map(({ message }) => html`<p class="error">${message}</p>`);
}

/** A field with its errors and help. */
export function fieldView(control: Control): unknown {
  const { field } = control;
  const notes = (): unknown =>
    html`<div class="notes" id="${idOf(control)}-notes">
      ${errorsView(control)}${field.help ? html`<p class="help tip">${unmarked(field.help)}</p>` : nothing}
    </div>`;
  return safely(() => labelled(control, notes));
}
