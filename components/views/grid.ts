import { html, type TemplateResult } from "lit";
import type { Grid } from "../../reports/drawing/svg.ts";

/** A table whose first column heads its rows. It scrolls sideways, by keyboard too, where it cannot fit. */
export function gridView({ header, rows }: Grid, name: string): TemplateResult {
  return html`<div class="scroll" tabindex="0" role="group" aria-label=${name}>
    <table part="table">
      <thead>
        <tr>
          ${header.map((text) => html`<th scope="col">${text}</th>`)}
        </tr>
      </thead>
      <tbody>
        ${rows.map(
          ([head, ...cells]) =>
            html`<tr>
              <th scope="row">${head}</th>
              ${cells.map((text) => html`<td>${text}</td>`)}
            </tr>`,
        )}
      </tbody>
    </table>
  </div>`;
}
