// One margin, or a lower and an upper one.
import { html, type TemplateResult } from "lit";
import type { OneOrEachField } from "../../src/study/fields.ts";
import { itemOf, turn, type Control } from "../form/control.ts";
import type { Editor } from "../form/editor.ts";
import { innerField } from "../form/field.ts";
import { checkbox, numberInput } from "../form/inputs.ts";

/** The margin with its mirror image, on the scale of the study's effect. */
function mirrored({ value, form: { draft } }: Control): unknown[] {
  const isRatio = draft.outcome === "count" || draft.outcome === "survival";
  if (typeof value !== "number") return isRatio ? [0.8, 1.25] : [undefined, undefined];
  return [value, isRatio ? Number((1 / value).toPrecision(3)) : -value].sort((a, b) => a - b);
}

function pairView(control: Control, margins: readonly unknown[]): TemplateResult {
  const { item, parts } = control.field as OneOrEachField;
  const boxes = parts.map((label, at) =>
    innerField(
      itemOf(control, [margins[0], margins[1]], at, { ...item, label, required: true, defaultText: undefined }),
    ),
  );
  return html`<div class="parts">${boxes}</div>`;
}

const editor: Editor = {
  render(control) {
    const { field, value, path } = control as Control<OneOrEachField>;
    const isPair = Array.isArray(value);
    const toggle = (): void =>
      isPair ? turn(control, "pair", "one", value[0]) : turn(control, "one", "pair", mirrored(control));
    return html`${isPair ? pairView(control, value) : numberInput({ ...control, field: field.item }, field.item.label)}
    ${checkbox("Equivalence: a margin on each side", isPair, toggle, { ...control, path: `${path}.each` })}`;
  },
};

export default editor;
