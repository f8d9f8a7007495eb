import { html, nothing, type TemplateResult } from "lit";
import type { Design } from "../../calculators/core/design.ts";
import { cellNotes, sensitivityFigure } from "../../reports/figures/sensitivity.ts";
import { sensitivityTable } from "../../reports/measures.ts";
import type { Sensitivity } from "../../simulations/planning/grid.ts";
import { toCsv } from "../../src/table/csv.ts";
import { saveFile } from "../saving.ts";
import { smallButton } from "./buttons.ts";
import { figureBody } from "./figure.ts";
import { gridView } from "./grid.ts";
import { notice } from "./notices.ts";

interface Showing {
  /** Of the saved file. */
  readonly name: string;
  readonly measure?: string;
  readonly width: number;
}

/** One measure of a grid as a table and a chart, with the cells' warnings. */
export function sensitivityView(
  design: Design,
  result: Sensitivity,
  { name, measure, width }: Showing,
): TemplateResult {
  const figure = sensitivityFigure(design, result, measure);
  const save = (): void => saveFile(name, "csv", toCsv(sensitivityTable(design, result)));
  return html`${
      figure
        ? html`<h4>${figure.title}</h4>
            ${gridView(figure.grid, figure.title)}${figureBody({ ...figure, grid: undefined }, width)}`
        : nothing
    }
    ${cellNotes(design, result).map((note) => notice("caution", note))}
    <div class="actions">${smallButton("Save the table as CSV", save)}</div>`;
}
