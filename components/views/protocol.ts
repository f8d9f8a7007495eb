import { html, nothing, type TemplateResult } from "lit";
import type { Narrative } from "../../calculators/core/design.ts";
import { filled, piecesOf, type Piece } from "../../src/study/gaps.ts";
import type { Workspace } from "../workspace.ts";
import { copyButton } from "./copy.ts";
import { gridView } from "./grid.ts";

/** A gap is filled where it stands. What is typed there joins the study once the gap is left. */
export function piecesView(pieces: readonly Piece[], workspace: Workspace): unknown {
  const isLocked = workspace.host.locked().includes("about");
  return pieces.map(({ text, path, prompt, isGap }) => {
    if (!path || isLocked) return text;
    const shown = isGap ? "" : text;
    const leave = ({ target }: Event): void => {
      const typed = (target as HTMLElement).textContent.replace(/\s+/g, " ").trim();
      (target as HTMLElement).textContent = shown;
      if (typed !== shown) workspace.setAbout(path, typed);
    };
    const onKey = (event: KeyboardEvent): void => {
      if (event.key !== "Enter" || event.isComposing) return;
      event.preventDefault();
      leave(event);
    };
    // prettier-ignore
    return html`<span class="gap" role="textbox" contenteditable="true" aria-label=${prompt ?? path} .textContent=${shown} @blur=${leave} @keydown=${onKey}></span>`;
  });
}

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
