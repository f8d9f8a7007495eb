// The correlations between a hierarchy's endpoints, or between primary outcomes: one number for all, or a box for each pair.
import { html, nothing, type TemplateResult } from "lit";
import { isRecord, type Draft, type NumberField } from "../../src/study/fields.ts";
import { turn, type Control } from "../form/control.ts";
import type { Editor } from "../form/editor.ts";
import { innerField } from "../form/field.ts";
import { checkbox, numberInput, shownValue } from "../form/inputs.ts";

const listIn = ({ endpoints, outcomes }: Draft): unknown => endpoints ?? outcomes;

const endpointsIn = (draft: Draft): Draft[] => [listIn(draft)].flat().filter(isRecord);

/** The matrix may be of any shape, if it came from a file. */
function entryOf(matrix: readonly unknown[], row: number, column: number): unknown {
  const entries = matrix[row];
  return Array.isArray(entries) ? entries[column] : undefined;
}

const matrixOf = (size: number, entry: (row: number, column: number) => unknown): unknown[][] =>
  Array.from({ length: size }, (_, row) =>
    Array.from({ length: size }, (_, column) =>
      row === column ? 1 : entry(Math.min(row, column), Math.max(row, column)),
    ),
  );

/** Each pair keeps its correlation when endpoints are moved or removed. A new endpoint starts unrelated to the others. */
function follow(value: unknown, before: Draft, after: Draft): unknown {
  const [former, present] = [endpointsIn(before), endpointsIn(after)];
  if (!Array.isArray(value) || listIn(before) === listIn(after) || present.length === 0) return value;
  // An endpoint that was moved is the same object. One that was edited is a new object in the same place.
  const origins = present.map((endpoint, at) =>
    former.includes(endpoint) ? former.indexOf(endpoint) : at < former.length ? at : undefined,
  );
  return matrixOf(present.length, (row, column) => {
    const [one, other] = [origins[row], origins[column]];
    return one === undefined || other === undefined ? 0 : entryOf(value, one, other);
  });
}

const correlation = (label: string): NumberField => ({ kind: "number", above: -1, below: 1, label, help: "" });

function pairsView(control: Control, matrix: readonly unknown[], endpoints: readonly Draft[]): TemplateResult {
  const names = endpoints.map(({ name }, at) => String(name ?? `endpoint ${at + 1}`));
  const box = (first: number, second: number): TemplateResult =>
    innerField({
      ...control,
      field: correlation(`${names[first]} and ${names[second]}`),
      path: `${control.path}[${first}][${second}]`,
      value: entryOf(matrix, first, second),
      set: (value) =>
        control.set(
          matrixOf(names.length, (row, column) =>
            row === first && column === second ? value : entryOf(matrix, row, column),
          ),
        ),
    });
  return html`<div class="pairs">
    ${names.flatMap((_, first) => names.flatMap((_, second) => (second > first ? [box(first, second)] : [])))}
  </div>`;
}

const editor: Editor = {
  follow,
  render(control) {
    const { field, value, form, path } = control;
    const endpoints = endpointsIn(form.draft);
    const isByPair = Array.isArray(value);
    // Pairs that were set aside are of no use once the endpoints have moved.
    const order = JSON.stringify(endpoints.map(({ name }) => name));
    const toggle = (): void =>
      isByPair
        ? turn(control, order, "one", entryOf(value, 0, 1))
        : turn(
            control,
            "one",
            order,
            matrixOf(endpoints.length, () => shownValue(control)),
          );
    const single = { ...correlation(field.label), default: field.default as number };
    return html`${isByPair ? pairsView(control, value, endpoints) : numberInput({ ...control, field: single }, field.label)}
    ${isByPair || endpoints.length > 2 ? checkbox("Give each pair separately", isByPair, toggle, { ...control, path: `${path}.each` }) : nothing}`;
  },
};

export default editor;
