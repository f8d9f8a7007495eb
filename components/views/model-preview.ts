import { html, type TemplateResult } from "lit";
import { previewModel } from "../../simulations/generators/shared/own-model/preview.ts";
import { gridView } from "./grid.ts";

/** Throws an InputError for a model with a mistake. */
export function modelPreview(source: string, tailoring?: readonly string[]): TemplateResult {
  const { stages, ...grid } = previewModel(source, tailoring);
  return html`${gridView(grid, "People drawn from your model")}
    <p class="help">${stages.join(" ")}</p>`;
}
