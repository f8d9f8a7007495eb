// A report's blocks on the page, and the names that no gap asks for.
import { css, html, type TemplateResult } from "lit";
import { unsafeHTML } from "lit/directives/unsafe-html.js";
import { piecesIn, type Block } from "../../reports/report/document.ts";
import { blockHtml } from "../../reports/report/html.ts";
import type { AboutName } from "../../src/study/about.ts";
import { adopt } from "../styles/adopt.ts";
import type { Workspace } from "../workspace.ts";
import { piecesView } from "./gaps.ts";

/** They come with this file, so that a first load is spared them. */
const styles = css`
  .document {
    display: block;
    min-width: 0;
    overflow-wrap: break-word;
  }
  .document > * {
    margin: 10px 0;
  }
  .document h4 {
    margin-top: 20px;
    font-size: 15px;
  }
  .document .caption,
  .document figcaption {
    font-size: 13px;
  }
  .document .scroll,
  .document .equation {
    overflow-x: auto;
  }
  .document .equation p {
    margin: 6px 0 6px 16px;
  }
  .document .prose :is(th, td) {
    text-align: left;
  }
  .document :is(th, td) {
    white-space: pre-line;
  }
  .document svg {
    max-width: 100%;
    height: auto;
  }
  .document pre {
    font-size: 12px;
    white-space: pre-wrap;
    overflow-wrap: anywhere;
  }
  .preview {
    max-height: 80vh;
    overflow-y: auto;
    padding-right: 8px;
  }
  .names {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(180px, 1fr));
    gap: 8px 12px;
    align-items: end;
  }
  .names input {
    display: block;
    width: 100%;
    font-weight: 400;
  }
`;

export function documentView(blocks: readonly Block[], workspace: Workspace): TemplateResult {
  adopt(workspace.host.root, styles);
  const blockView = (block: Block): unknown => {
    if (block.kind === "title" || block.kind === "heading") return html`<h4>${block.text}</h4>`;
    if (block.kind === "paragraph") return html`<p class="paragraph">${piecesView(piecesIn(block), workspace)}</p>`;
    // The writer has escaped every text.
    return unsafeHTML(blockHtml(block));
  };
  return html`<div class="document">${blocks.map(blockView)}</div>`;
}

export function namesView(workspace: Workspace): TemplateResult {
  const { about, design, host } = workspace;
  const boxes: [name: AboutName, label: string, example: string][] = [
    ["title", "Title of the study", ""],
    ["participants", "What you call the participants", "such as pupils"],
    ["clusters", "What you call the clusters", "such as schools"],
  ];
  return html`<div class="names">
    ${boxes
      .filter(([name]) => name !== "clusters" || "clusters" in design.fields)
      .map(
        ([name, label, example]) =>
          html`<label
            >${label}<input
              part="input"
              type="text"
              name="about.${name}"
              autocomplete="off"
              maxlength="300"
              placeholder=${example}
              .value=${about[name] ?? ""}
              ?readonly=${host.locked().includes("about")}
              @change=${({ target }: Event) => workspace.setAbout(name, (target as HTMLInputElement).value.trim())}
          /></label>`,
      )}
  </div>`;
}
