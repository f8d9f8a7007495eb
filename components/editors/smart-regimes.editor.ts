// One number for each of a SMART's regimes, under its name.
import { html } from "lit";
import { describeRegime } from "../../src/estimators/smart/names.ts";
import { structureOf } from "../../src/estimators/smart/structure.ts";
import type { ListField } from "../../src/study/fields.ts";
import { itemOf } from "../form/control.ts";
import type { Editor } from "../form/editor.ts";
import { innerField } from "../form/field.ts";
import { textInput } from "../form/inputs.ts";
import { readNumbers } from "../form/number-text.ts";
import { isEmpty } from "../form/resolve.ts";
import { itemsIn, shapeOf } from "./smart/branches.ts";

const editor: Editor = {
  render(control) {
    const [{ draft }, given] = [control.form, itemsIn(control.value)];
    // A covariance that is given may be of any regimes at all.
    if (draft.regimeCovariance)
      return textInput(
        control,
        { read: (text) => readNumbers(text), write: (value) => itemsIn(value).join(", ") },
        control.field.label,
      );
    const { regimes } = structureOf(shapeOf(draft));
    const values = regimes.map((_, at) => given[at]);
    const whole = {
      ...control,
      set: (list: unknown): void => control.set(itemsIn(list).every(isEmpty) ? undefined : list),
    };
    const { item } = control.field as ListField;
    return html`<div class="parts stacked">
      ${regimes.map((regime, at) => innerField(itemOf(whole, values, at, { ...item, label: describeRegime(regime) })))}
    </div>`;
  },
};

export default editor;
