// A rule for stopping at a look: its name, and the few options that it has.
import { html } from "lit";
import { applies, isRecord, type Draft, type Field, type Fields } from "../../src/study/fields.ts";
import { memberOf } from "../form/control.ts";
import type { Editor } from "../form/editor.ts";
import { innerField } from "../form/field.ts";
import { selectInput, shownValue } from "../form/inputs.ts";
import { resolve } from "../form/resolve.ts";

const fieldsOf = (field: Field): Fields => (field as Field & { readonly members: Fields }).members;

const editor: Editor = {
  render(control) {
    const [{ rule, ...options }, shown] = [fieldsOf(control.field), shownValue(control)];
    const members: Draft = isRecord(shown) ? { rule: rule.default, ...shown } : { rule: shown };
    // A rule without options is kept as its name alone, as people write it.
    const set = (value: unknown): void =>
      control.set(Object.keys(value as Draft).length > 1 ? value : (value as Draft).rule);
    const whole = { ...control, value: members, set };
    const name = { ...memberOf(whole, "rule", { ...rule, label: control.field.label }), path: control.path };
    return html`${selectInput(name, rule.kind === "choice" ? rule.choices : [], control.field.label)}
      <div class="parts">
        ${Object.entries(options).flatMap(([key, option]) => (applies(option, members) ? innerField(memberOf(whole, key, option)) : []))}
      </div>`;
  },
  // The options of a rule that was chosen earlier stay in the entry, for when the user turns back to it.
  adapt: (value, _, field) => (isRecord(value) ? resolve(fieldsOf(field), value).input : value),
};

export default editor;
