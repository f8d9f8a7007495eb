// A field's declaration as a labelled control.
import { html, nothing, type TemplateResult } from "lit";
import {
  applies,
  choicesOf,
  type Choice,
  type Field,
  type ListField,
  type OneOrEachField,
} from "../../src/study/fields.ts";
import { unmarked } from "../views/notices.ts";
import { columnNamed, idOf, itemOf, memberOf, problemsOf, type Control } from "./control.ts";
import { editorOf } from "./editor.ts";
import {
  checkbox,
  choiceInput,
  notesId,
  numberInput,
  selectInput,
  shownValue,
  textInput,
  written,
  type Spelling,
} from "./inputs.ts";
import { isAmbiguous, readNumbers } from "./number-text.ts";

const plainText: Spelling = { read: (text) => (text.trim() === "" ? undefined : text), write: written };

const joined = (value: unknown): string => (Array.isArray(value) ? value.map(written).join(", ") : written(value));

const names: Spelling = { read: (text) => text.split(",").flatMap((name) => name.trim() || []), write: joined };

/** JSON, or else the text itself. */
function readLoosely(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return plainText.read(text);
  }
}

function columnChoices({ form: { data } }: Control): Choice[] | undefined {
  return data && Object.keys(data.columns).map((name) => ({ value: name, label: name }));
}

const spelled = ({ form }: Control, name: unknown): unknown => columnNamed(form.data, name) ?? name;

function ticks(control: Control, choices: readonly Choice[]): TemplateResult {
  const shown = shownValue(control);
  const ticked: unknown[] = Array.isArray(shown) ? shown.map((name) => spelled(control, name)) : [];
  const strays = ticked.filter((value) => !choices.some((choice) => choice.value === value));
  const toggle = (value: unknown) => (isOn: boolean) =>
    control.set(isOn ? [...ticked, value] : ticked.filter((other) => other !== value));
  return html`<div class="ticks">
    ${[...choices, ...strays.map((value) => ({ value, label: written(value) }))].map(({ value, label }) => checkbox(label, ticked.includes(value), toggle(value), control))}
  </div>`;
}

function parts(control: Control, item: Field, labels: readonly string[]): TemplateResult {
  const shown = shownValue(control);
  const items = labels.map((_, index) => (Array.isArray(shown) ? (shown[index] as unknown) : undefined));
  return html`<div class=${item.kind === "number" ? "parts" : "parts stacked"}>
    ${labels.map((label, index) => innerField(itemOf(control, items, index, { ...item, label, required: true })))}
  </div>`;
}

function oneOrEach(control: Control<OneOrEachField>): TemplateResult {
  const { field, value } = control;
  const isEach = Array.isArray(value);
  const toggle = (): void => control.set(isEach ? value[0] : field.parts.map(() => shownValue(control)));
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
      if (field.item.kind === "column" || field.item.kind === "text") return { inputs: textInput(control, names) };
    }
  }
  return { inputs: textInput(control, { read: readLoosely, write: written, isLong: field.kind === "list" }) };
}

function labelled(control: Control, notes: unknown): TemplateResult {
  const { field, path, isLocked } = control;
  if (field.kind === "boolean") {
    return html`<div class="field" part="field">
      ${checkbox(field.label, shownValue(control) === true, control.set, control)}${notes}
    </div>`;
  }
  const { inputs, isGroup } = inputsOf(control);
  const title = html`${field.label}${isLocked && !/[.[]/.test(path) ? html` <span class="fixed">fixed</span>` : nothing}`;
  return isGroup
    ? html`<fieldset class="field" part="field" name=${`${path}-group`}>
        <legend>${title}</legend>
        ${inputs}${notes}
      </fieldset>`
    : html`<div class="field" part="field"><label for=${idOf(control)}>${title}</label>${inputs}${notes}</div>`;
}

/** A field inside another, whose help and errors stand under the outer one. */
export const innerField = (control: Control): TemplateResult => labelled(control, nothing);

/** A top-level field, with its errors and help. */
export function fieldView(control: Control): TemplateResult {
  const { value, field } = control;
  const hint =
    typeof value === "string" && isAmbiguous(value)
      ? ` Write ${value.replace(",", "")} or ${value.replace(",", ".")}.`
      : "";
  return labelled(
    control,
    html`<div id=${notesId(control)}>
      ${problemsOf(control)
        .slice(0, 3)
        .map(({ message }) => html`<p class="error">${message}${hint}</p>`)}
      ${field.help ? html`<p class="help">${unmarked(field.help)}</p>` : nothing}
    </div>`,
  );
}
