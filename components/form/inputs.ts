// Bare inputs, without label or help. Editors build on these.
import { html, nothing, type TemplateResult } from "lit";
import { live } from "lit/directives/live.js";
import { choicesOf, defaultOf, type Choice, type ChoiceField, type NumberField } from "../../src/study/fields.ts";
import { unmarked } from "../views/notices.ts";
import { idOf, problemsOf, type Control } from "./control.ts";
import { readNumber } from "./number-text.ts";
import { none } from "./resolve.ts";

/** The value, or else the default. */
export const shownValue = ({ value, field, form }: Control): unknown => value ?? defaultOf(field, form.draft);

/** The id of the help and errors under the top-level field that holds a control. */
export const notesId = ({ form, path }: Pick<Control, "form" | "path">): string =>
  `${idOf({ form, path: /^(truth\.)?[^.[]*/.exec(path)?.[0] ?? path })}-notes`;

export interface Spelling {
  readonly read: (text: string) => unknown;
  readonly write: (value: unknown) => string;
  readonly inputMode?: "decimal" | "numeric";
  readonly isLong?: boolean;
}

export const written = (value: unknown): string => (typeof value === "object" ? JSON.stringify(value) : String(value));

/** `name` labels an input that has no label element. */
export function textInput(
  control: Control,
  { read, write, inputMode, isLong }: Spelling,
  name?: string,
): TemplateResult {
  const { form, path, value, field, isLocked } = control;
  const typed = form.typed.get(path);
  const isAsTyped = typed !== undefined && JSON.stringify(read(typed)) === JSON.stringify(value ?? undefined);
  const [shown, preset] = [shownValue(control), defaultOf(field, form.draft)];
  const text = isAsTyped ? typed : shown === undefined ? "" : write(shown);
  const presetText = preset === undefined ? field.defaultText : write(preset) || "none";
  const placeholder = presetText ? unmarked(presetText) + (preset === undefined ? "" : " (default)") : "";
  const isInvalid = problemsOf(control).length > 0;
  const onInput = (event: Event): void => {
    const entered = (event.target as HTMLInputElement).value;
    form.typed.set(path, entered);
    control.set(read(entered));
  };
  return isLong
    ? html`<textarea
        part="input"
        id=${idOf(control)}
        name=${path}
        rows="4"
        spellcheck="false"
        .value=${live(text)}
        placeholder=${placeholder}
        ?readonly=${isLocked}
        aria-label=${name ?? nothing}
        aria-invalid=${isInvalid}
        aria-describedby=${notesId(control)}
        @input=${onInput}
      ></textarea>`
    : html`<input
        part="input"
        type="text"
        id=${idOf(control)}
        name=${path}
        inputmode=${inputMode ?? nothing}
        autocomplete="off"
        spellcheck="false"
        .value=${live(text)}
        placeholder=${placeholder}
        ?readonly=${isLocked}
        aria-label=${name ?? nothing}
        aria-invalid=${isInvalid}
        aria-describedby=${notesId(control)}
        @input=${onInput}
      />`;
}

export function numberInput(control: Control<NumberField>, name?: string): TemplateResult {
  const { min, above, whole } = control.field;
  // A phone's number pad has no minus sign.
  const inputMode = (min ?? above ?? -1) < 0 ? undefined : whole ? "numeric" : "decimal";
  return textInput(control, { read: (text) => readNumber(text, whole), write: written, inputMode }, name);
}

/** For a value that is not among those on offer. */
export const strayLabel = ({ form }: Control, value: unknown): string =>
  written(value) + (form.data ? " (not in the file)" : "");

export function selectInput(control: Control, choices: readonly Choice[], name?: string): TemplateResult {
  const { field, form } = control;
  const shown = shownValue(control);
  const isOptional = defaultOf(field, form.draft) === undefined && !field.required;
  const options: { value: unknown; label: string }[] = [...choices];
  if (!isOptional && field.required === false) options.unshift({ value: none, label: "None" });
  if ((isOptional && shown !== none) || shown === undefined)
    options.unshift({
      value: undefined,
      label: isOptional
        ? field.defaultText
          ? `Default: ${unmarked(field.defaultText)}`
          : "None"
        : (!field.label && field.defaultText) || "Choose…",
    });
  if (!options.some(({ value }) => value === shown))
    options.unshift(
      shown === none ? { value: shown, label: "None" } : { value: shown, label: strayLabel(control, shown) },
    );
  return html`<select
    part="input"
    id=${idOf(control)}
    name=${control.path}
    ?disabled=${control.isLocked}
    aria-label=${name ?? nothing}
    aria-invalid=${problemsOf(control).length > 0}
    aria-describedby=${notesId(control)}
    @change=${(event: Event) => control.set(options[(event.target as HTMLSelectElement).selectedIndex].value)}
  >
    ${options.map(({ value, label }) => html`<option value=${value === undefined ? "" : written(value)} .selected=${live(value === shown)}>${label}</option>`)}
  </select>`;
}

export const choiceInput = (control: Control<ChoiceField>, name?: string): TemplateResult =>
  selectInput(control, choicesOf(control.field, control.form.draft), name);

export function checkbox(
  text: string,
  isChecked: boolean,
  onChange: (isChecked: boolean) => void,
  owner?: Control,
): TemplateResult {
  return html`<label class="tick">
    <input
      type="checkbox"
      name=${owner?.path ?? nothing}
      .checked=${live(isChecked)}
      ?disabled=${owner?.isLocked}
      aria-describedby=${owner ? notesId(owner) : nothing}
      @change=${(event: Event) => onChange((event.target as HTMLInputElement).checked)}
    />
    <span>${text}</span>
  </label>`;
}
