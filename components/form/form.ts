import { html } from "lit";
import { repeat } from "lit/directives/repeat.js";
import type { Control } from "./control.ts";
import { fieldView } from "./field.ts";

export const fieldList = (controls: readonly Control[]): unknown => repeat(controls, ({ path }) => path, fieldView);

/** Fields under their headings. */
export function sections(controls: readonly Control[]): unknown {
  const groups = [...new Set(controls.map(({ field }) => field.group))];
  return repeat(
    groups,
    (group) => group,
    (group) => {
      const fields = fieldList(controls.filter(({ field }) => field.group === group));
      return group === undefined
        ? html`<div class="group">${fields}</div>`
        : html`<fieldset class="group">
            <legend>${group}</legend>
            ${fields}
          </fieldset>`;
    },
  );
}
