import { html, nothing, type TemplateResult } from "lit";
import type { Narrative } from "../../calculators/core/design.ts";
import { filled, piecesOf } from "../../src/study/gaps.ts";
import type { Workspace } from "../workspace.ts";
import { copyButton } from "./copy.ts";
import { piecesView } from "./gaps.ts";
import { gridView } from "./grid.ts";

/** Fetched when its fold is first opened. */
let workings: typeof import("./workings.ts") | undefined;

export function tablesView({ tables = [] }: Narrative, { about }: Workspace): unknown {
  return tables.map(({ title, note, header, rows }) => {
    const grid = { header, rows: rows.map((row) => row.map((text) => filled(text, about))) };
    return html`<div class="card worded-table" part="card">
      <h3>${title}</h3>
      ${gridView(grid, title)}
      <p class="help">${note}</p>
    </div>`;
  });
}

export function protocolView({ paragraph }: Narrative, workspace: Workspace): TemplateResult {
  const { about, host } = workspace;
  const open = async (): Promise<void> => {
    workings = await import("./workings.ts");
    host.redraw();
  };
  return html`<div class="card" part="card protocol">
    <h3>For your protocol</h3>
    <p class="help">Type in the marked gaps: only you know what belongs there.</p>
    <p class="paragraph">${piecesView(piecesOf(paragraph, about), workspace)}</p>
    <div class="actions">${copyButton("Copy the paragraph", () => filled(paragraph, about))}</div>
    <details @toggle=${open}>
      <summary>Names, workings and sources</summary>
      ${workings?.workingsView(workspace, paragraph) ?? nothing}
    </details>
  </div>`;
}
