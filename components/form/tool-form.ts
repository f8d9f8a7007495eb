import { html, nothing, type TemplateResult } from "lit";
import { ref } from "lit/directives/ref.js";
import { problemsOf, type Control } from "./control.ts";
import { sections } from "./form.ts";

/** A tool's fields, with the advanced ones folded away. The fold opens to show an error. */
export function fieldsView(controls: readonly Control[]): TemplateResult {
  const advanced = controls.filter(({ field }) => field.advanced);
  const changed = advanced.filter(({ value, field }) => value !== undefined && value !== field.default).length;
  const reveal = (details?: Element): void => {
    if (advanced.some((control) => problemsOf(control).length > 0)) details?.setAttribute("open", "");
  };
  return html`${sections(controls.filter(({ field }) => !field.advanced))}
  ${
    advanced.length === 0
      ? nothing
      : html`<details class="more" ${ref(reveal)}>
          <summary>More options${changed > 0 ? html` <span class="count">${changed} set</span>` : nothing}</summary>
          ${sections(advanced)}
        </details>`
  }`;
}
