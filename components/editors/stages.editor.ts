// The stages of a regime: each one's columns and terms, picked from lists where the form has a table.
import { css, html, nothing, type TemplateResult } from "lit";
import { live } from "lit/directives/live.js";
import type { StagesField } from "../../src/estimators/regime/stage-keys.ts";
import { isRecord, type Draft, type Field } from "../../src/study/fields.ts";
import { isEmpty } from "../../src/table/columns.ts";
import type { Table } from "../../src/table/table.ts";
import { factorsOf } from "../../src/table/terms.ts";
import { columnNamed } from "../form/column-named.ts";
import { idOf, itemOf, memberOf, problemsOf, type Control } from "../form/control.ts";
import type { Editor } from "../form/editor.ts";
import { errorsView, innerField } from "../form/field.ts";
import { notesId } from "../form/inputs.ts";
import { smallButton } from "../views/buttons.ts";
import { unmarked } from "../views/notices.ts";

const isTermList = (field: Field): boolean => field.kind === "list" && field.item.kind === "text";
const termsIn = (value: unknown): string[] => (Array.isArray(value) ? value.map(String) : []);
const inWords = (term: string): string => term.replaceAll(":", " × ");

const isInTable = (table: Table, term: string): boolean =>
  columnNamed(table, term) !== undefined || factorsOf(term).every((name) => columnNamed(table, name) !== undefined);

/** What a stage's terms can be picked from. */
interface Offer {
  readonly table: Table;
  readonly columns: readonly string[];
  /** Of the columns that the stage already uses, and earlier treatments. */
  readonly products: readonly string[];
}

function offerFor(table: Table, stages: readonly Draft[], index: number, draft: Draft): Offer {
  const unknown = [
    draft.outcomeColumn,
    draft.outcome,
    draft.time,
    draft.status,
    ...stages.slice(index).map(({ treatment }) => treatment),
  ];
  const barred = unknown.map((name) => columnNamed(table, name));
  const columns = Object.keys(table.columns).filter((name) => !barred.includes(name));
  const used = [
    ...Object.values(stages[index]).flatMap(termsIn),
    ...stages.slice(0, index).map(({ treatment }) => treatment),
  ];
  const factors = columns.filter((name) => used.some((term) => columnNamed(table, term) === name)).slice(0, 20);
  return {
    table,
    columns,
    products: factors.flatMap((name, at) => factors.slice(at).map((other) => `${name}:${other}`)),
  };
}

function termPicker(control: Control, { table, columns, products }: Offer): TemplateResult {
  const { field, isLocked } = control;
  const terms = termsIn(control.value);
  const set = (next: string[]): void => control.set(next.length > 0 ? next : undefined);
  const options = (label: string, offered: readonly string[]): unknown => {
    const unused = offered.filter((term) => !terms.includes(term));
    return unused.length === 0
      ? nothing
      : html`<optgroup label=${label}>
          ${unused.map((term) => html`<option value=${term}>${inWords(term)}</option>`)}
        </optgroup>`;
  };
  const chip = (term: string): TemplateResult =>
    html`<li class=${isInTable(table, term) ? "" : "stray"}>
      <span>${inWords(term)}${isInTable(table, term) ? "" : " (not in the file)"}</span>
      <button
        type="button"
        aria-label=${`Remove ${inWords(term)} from ${field.label}`}
        ?disabled=${isLocked}
        @click=${() => set(terms.filter((other) => other !== term))}
      >
        ×
      </button>
    </li>`;
  return html`<div class="field" part="field">
    <label for=${idOf(control)}>${field.label}</label>
    ${
      terms.length > 0
        ? html`<ul class="terms">
            ${terms.map(chip)}
          </ul>`
        : nothing
    }
    <select
      part="input"
      id=${idOf(control)}
      name=${control.path}
      .value=${live("")}
      ?disabled=${isLocked}
      aria-invalid=${problemsOf(control).length > 0}
      aria-describedby=${notesId(control)}
      @change=${(event: Event) => set([...terms, (event.target as HTMLSelectElement).value].filter(Boolean))}
    >
      <option value="">
        ${terms.length === 0 && field.defaultText ? `Default: ${unmarked(field.defaultText)}` : "Add a term…"}
      </option>
      ${options("Columns", columns)}${options("Products", products)}
    </select>
  </div>`;
}

/** Asks which arm is treated only where the column's codes leave it open. */
function treatedPicker(control: Control, table: Table, treatment: unknown): unknown {
  const column = columnNamed(table, treatment);
  const cells = column === undefined ? [] : Array.prototype.slice.call(table.columns[column], 0, 5000);
  const codes = [...new Set(cells as (string | number)[])].filter((cell) => !isEmpty(cell)).slice(0, 10);
  const isPlain = codes.every((code) => /^\s*(-?1|0|y|yes|n|no|true|false)\s*$/i.test(String(code)));
  if (isPlain && control.value === undefined && problemsOf(control).length === 0) return nothing;
  const choices = codes.map((value) => ({ value, label: String(value) }));
  return innerField({
    ...control,
    field: { kind: "choice", choices, required: !isPlain, label: control.field.label, help: "" },
  });
}

function stageView(control: Control, stages: readonly Draft[], index: number): TemplateResult {
  const { item, firstOnly = [], laterOnly = [] } = control.field as StagesField;
  const { data, draft } = control.form;
  const stage = itemOf(control, stages, index, item);
  const offer = data && offerFor(data, stages, index, draft);
  const view = ([key, field]: [string, Field]): unknown => {
    const member = memberOf(stage, key, field);
    if (!offer) return innerField(member);
    if (key === "treated") return treatedPicker(member, offer.table, stages[index].treatment);
    // Another column has other codes.
    if (key === "treatment")
      return innerField({
        ...member,
        set: (treatment) => stage.set({ ...stages[index], treatment, treated: undefined }),
      });
    if (!isTermList(field)) return innerField(member);
    const own = key === "censoring" ? columnNamed(offer.table, stages[index].treatment) : undefined;
    return termPicker(member, own ? { ...offer, columns: [...offer.columns, own] } : offer);
  };
  const members = Object.entries(item.fields).filter(
    ([key]) => !(index === 0 ? laterOnly : firstOnly).includes(key) || stages[index][key] !== undefined,
  );
  const advanced = members.filter(([, field]) => field.advanced);
  const set = advanced.filter(([key]) => String(stages[index][key] ?? "") !== "").length;
  const needsMending = advanced.some(([key, field]) => problemsOf(memberOf(stage, key, field)).length > 0);
  return html`<fieldset class="stage">
    <legend>Stage ${index + 1}</legend>
    ${members.filter(([, field]) => !field.advanced).map(view)}
    ${
      advanced.length > 0
        ? html`<details ?open=${needsMending}>
            <summary>
              More for stage ${index + 1}${set > 0 ? html` <span class="count">${set} set</span>` : nothing}
            </summary>
            ${advanced.map(view)}
          </details>`
        : nothing
    }
    ${errorsView(stage)}
  </fieldset>`;
}

/** The stages without whatever names a column that the table lacks, as after another file is chosen. */
function withoutStrays(stages: readonly Draft[], { item }: StagesField, table: Table): Draft[] {
  const kept = ([key, value]: [string, unknown]): [string, unknown][] => {
    const field = item.fields[key] as Field | undefined;
    if (field?.kind === "column" && value !== undefined) return columnNamed(table, value) ? [[key, value]] : [];
    return [
      [
        key,
        field && isTermList(field) && Array.isArray(value)
          ? termsIn(value).filter((term) => isInTable(table, term))
          : value,
      ],
    ];
  };
  return stages.map((stage) => Object.fromEntries(Object.entries(stage).flatMap(kept)));
}

const editor: Editor = {
  render(control) {
    const field = control.field as StagesField;
    const given = Array.isArray(control.value)
      ? control.value.map((stage: unknown) => (isRecord(stage) ? stage : {}))
      : [];
    const stages = Array.from({ length: Math.max(given.length, field.minLength) }, (_, index) => given[index] ?? {});
    const cleared = control.form.data ? withoutStrays(stages, field, control.form.data) : stages;
    const action = (label: string, isOffered: boolean, value: readonly Draft[]): unknown =>
      isOffered && !control.isLocked ? smallButton(label, () => control.set(value)) : nothing;
    return html`${action("Clear the names that this file lacks", JSON.stringify(cleared) !== JSON.stringify(stages), cleared)}
      ${stages.map((_, index) => stageView(control, stages, index))}
      <div class="stage-actions">
        ${action("Add a stage", stages.length < field.maxLength, [...stages, {}])}
        ${action("Remove the last stage", stages.length > field.minLength, stages.slice(0, -1))}
      </div>`;
  },
  styles: css`
    fieldset.stage {
      margin: 8px 0;
      padding: 4px 12px 8px;
      border: 1px solid var(--_line);
      border-radius: var(--_radius);
    }
    .stage > legend {
      padding: 0 4px;
      font-weight: 600;
    }
    .stage .field {
      margin: 6px 0;
    }
    .stage-actions,
    .terms {
      display: flex;
      flex-wrap: wrap;
      gap: 6px;
    }
    .terms {
      margin: 2px 0 6px;
      padding: 0;
      list-style: none;
    }
    .terms li {
      display: flex;
      align-items: center;
      margin: 0;
      padding-left: 10px;
      border-radius: 14px;
      background: var(--_accentTint);
      overflow-wrap: anywhere;
    }
    .terms .stray {
      outline: 1px solid var(--_bad);
    }
    .terms button {
      min-width: 28px;
      min-height: 28px;
      padding: 0;
      border: 0;
      color: inherit;
      background: none;
    }
  `,
};

export default editor;
