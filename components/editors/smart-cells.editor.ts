import { html } from "lit";
import { nameOfCell } from "../../calculators/shared/smart/cells.ts";
import { describeCell } from "../../src/estimators/smart/names.ts";
import { codesOf, structureOf, type SmartCell } from "../../src/estimators/smart/structure.ts";
import { applies, type Draft, type ListField, type ObjectField } from "../../src/study/fields.ts";
import { capitalised } from "../../src/study/format.ts";
import { itemOf, memberOf } from "../form/control.ts";
import type { Editor } from "../form/editor.ts";
import { errorsView, innerField } from "../form/field.ts";
import { without } from "../form/resolve.ts";
import { hasSameShape, recordsIn, shapeOf } from "./smart/branches.ts";

const pathsOf = (draft: Draft): readonly SmartCell[] => structureOf(shapeOf(draft)).cells;

const isOn = ({ name }: SmartCell, cell: Draft): boolean => nameOfCell(cell) === name;

const pathKeys = ["a1", "response", "a2"];

const moved = (cell: Draft, path: SmartCell): Draft => ({ ...without(cell, pathKeys), ...codesOf(path) });

/** The figures of the other kind of outcome, which are kept but not used. */
const idleIn = ({ outcome }: Draft): string[] => (outcome === "binary" ? ["mean", "variance", "icc"] : ["risk"]);

/** One cell for each path, in the order given. A new path starts from one with the same first treatment and response. */
function onPaths(value: unknown, draft: Draft): Draft[] {
  const [given, paths] = [recordsIn(value), pathsOf(draft)];
  if (given.length === paths.length && paths.every((path) => given.some((cell) => isOn(path, cell)))) return given;
  return paths.map((path) => {
    const isNear = ({ a1, response }: Draft): boolean =>
      String(a1) === String(path.first.code) && response === path.response;
    return moved(given.find((cell) => isOn(path, cell)) ?? given.find(isNear) ?? {}, path);
  });
}

const editor: Editor = {
  adapt: (value, draft) => onPaths(value, draft).map((cell) => without(cell, idleIn(draft))),
  follow(value, before, after) {
    if (before.tree === after.tree) return value;
    const [old, now, isRenaming] = [pathsOf(before), pathsOf(after), hasSameShape(shapeOf(before), shapeOf(after))];
    return recordsIn(value).map((cell) => {
      const at = old.findIndex((path) => isOn(path, cell));
      const path =
        at < 0 ? undefined : isRenaming ? now[at] : now.find((it) => describeCell(it) === describeCell(old[at]));
      return path ? moved(cell, path) : cell;
    });
  },
  render(control) {
    const { draft } = control.form;
    const cells = onPaths(control.value, draft);
    // The cells of paths that only another shape of SMART has stay behind the others.
    const spare = recordsIn(control.value).filter((cell) => !pathsOf(draft).some((path) => isOn(path, cell)));
    const whole = { ...control, set: (value: unknown): void => control.set([...recordsIn(value), ...spare]) };
    const item = (control.field as ListField).item as ObjectField;
    const figures = Object.entries(item.fields).filter(
      ([key, field]) => ![...pathKeys, ...idleIn(draft)].includes(key) && applies(field, {}),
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
