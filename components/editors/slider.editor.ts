// A number as a slider, beside a box for a value that the slider does not reach.
import { css, html } from "lit";
import { live } from "lit/directives/live.js";
import type { Editor } from "../form/editor.ts";
import { numberInput, shownValue } from "../form/inputs.ts";
import type { SliderField } from "../presentation.ts";

const editor: Editor = {
  render(control) {
    const { form, path, isLocked } = control;
    const field = control.field as SliderField;
    const [least, most, given] = field.range;
    const step = given ?? Math.max(field.whole ? 1 : 0, 10 ** Math.floor(Math.log10((most - least) / 20)));
    const onInput = ({ target }: Event): void => {
      const { value } = target as HTMLInputElement;
      form.typed.set(path, value);
      control.set(Number(value));
    };
    return html`<div class="slider">
      <input
        part="input"
        type="range"
        name="${path}-slider"
        aria-label=${field.label}
        min=${least}
        max=${most}
        step=${step}
        .value=${live(String(shownValue(control) ?? least))}
        ?disabled=${isLocked}
        @input=${onInput}
      />${numberInput({ ...control, field }, `${field.label}, as a number`)}
    </div>`;
  },
  styles: css`
    .slider {
      display: grid;
      grid-template-columns: minmax(0, 1fr) 76px;
      gap: 10px;
    }
    .slider [type="range"] {
      margin: 0;
      accent-color: var(--_accent);
    }
  `,
};

export default editor;
