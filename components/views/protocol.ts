import { html, nothing, type TemplateResult } from "lit";
import type { Narrative } from "../../calculators/core/design.ts";
import { piecesOf } from "../../reports/report/document.ts";
import { copyButton } from "./copy.ts";
import { gridView } from "./grid.ts";

export function protocolView({ paragraph, workings, sources }: Narrative): TemplateResult {
  const marked = piecesOf(paragraph).map(({ text, isGap }) => (isGap ? html`<mark>${text}</mark>` : text));
  return html`<div class="card" part="card protocol">
    <h3>For your protocol</h3>
    <p class="help">Fill in the marked gaps: only you know them.</p>
    <p class="paragraph">${marked}</p>
    <div class="actions">${copyButton("Copy the paragraph", () => paragraph)}</div>
    <details>
      <summary>Workings and sources</summary>
      ${workings.length > 0 ? gridView({ header: ["Figure", "Value"], rows: workings }, "Workings") : nothing}
      <ul>
        ${sources.map((source) => html`<li>${source}</li>`)}
      </ul>
    </details>
  </div>`;
}
