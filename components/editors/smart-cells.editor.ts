import { html } from "lit";
import { describeCell } from "../../src/estimators/smart/names.ts";
import { structures, type SmartCell, type SmartType } from "../../src/estimators/smart/structure.ts";
import { applies, isRecord, type Draft, type ListField, type ObjectField } from "../../src/study/fields.ts";
import { capitalised } from "../../src/study/format.ts";
import { itemOf, memberOf } from "../form/control.ts";
import type { Editor } from "../form/editor.ts";
import { errorsView, innerField } from "../form/field.ts";

const pathsOf = (draft: Draft): readonly SmartCell[] => structures[draft.smartType as SmartType]?.cells ?? [];

const recordsIn = (value: unknown): Draft[] => (Array.isArray(value) ? value.filter(isRecord) : []);

const isOn = ({ a1, response, a2 }: SmartCell, cell: Draft): boolean =>
  cell.a1 === a1 && cell.response === response && cell.a2 === a2;

/** One cell for each path, in the order given. A new path starts from one with the same first treatment and response. */
function adapt(value: unknown, draft: Draft): Draft[] {
  const given = recordsIn(value);
  const paths = pathsOf(draft);
  if (given.length === paths.length && paths.every((path) => given.some((cell) => isOn(path, cell)))) return given;
  return paths.map((path) => {
    const { a1, response, a2 } = path;
    const near =
      given.find((cell) => isOn(path, cell)) ?? given.find((cell) => cell.a1 === a1 && cell.response === response);
    return { ...near, a1, response, a2 };
  });
}

const editor: Editor = {
  adapt,
  render(control) {
    const { draft } = control.form;
    const cells = adapt(control.value, draft);
    // The cells of paths that only another type of SMART has stay behind the others.
    const spare = recordsIn(control.value).filter((cell) => !pathsOf(draft).some((path) => isOn(path, cell)));
    const whole = { ...control, set: (value: unknown): void => control.set([...recordsIn(value), ...spare]) };
    const item = (control.field as ListField).item as ObjectField;
    const figures = Object.entries(item.fields).filter(
      ([key, field]) => !["a1", "response", "a2"].includes(key) && applies(field, {}),
    );
    return html`${pathsOf(draft).map((path) => {
      const cell = itemOf(
        whole,
        cells,
        cells.findIndex((it) => isOn(path, it)),
        item,
      );
      return html`<fieldset class="row">
        <legend>${capitalised(describeCell(path))}</legend>
        <div class="parts">${figures.map(([key, field]) => innerField(memberOf(cell, key, field)))}</div>
        ${errorsView(cell)}
      </fieldset>`;
    })}`;
  },
};

export default editor;
