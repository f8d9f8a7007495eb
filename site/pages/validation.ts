import { html, render } from "lit";
import { unsafeHTML } from "lit/directives/unsafe-html.js";
import listings from "virtual:listings";
import manual from "../../docs/validation.md?raw";
import { pictureOf } from "../../reports/drawing/svg-file.ts";
import type { Grid } from "../../reports/drawing/svg.ts";
import type { Block } from "../../reports/report/document.ts";
import { blockHtml } from "../../reports/report/html.ts";
import { agreementFigure, agreementGrid, missGrid } from "../../reports/validation/agreement.ts";
import { familyBlocks, summaryGrid } from "../../reports/validation/references.ts";
import { agreementMaps, references } from "../../validation/results.ts";

/** `blockHtml` escapes every text. */
const blockView = (block: Block): unknown => unsafeHTML(blockHtml(block));

const tableView = (caption: string, grid: Grid): unknown => blockView({ kind: "table", caption, grid });

const titleOf = (id: string): string => listings.find((listing) => listing.id === id)?.title ?? id;

/** With designs named as the front page names them. */
const titled = ({ header, rows }: Grid): Grid => ({
  header,
  rows: rows.map(([id, ...cells]) => [titleOf(id), ...cells]),
});

/** The items under one of the manual's headings, so that the two cannot drift apart. */
function itemsUnder(heading: string): unknown {
  const [section] = manual.split(`## ${heading}\n`)[1].split("\n## ");
  const items = section.split("\n").flatMap((line) =>
    line.startsWith("- ")
      ? line
          .slice(2)
          .replace(/\[([^\]]*)\]\([^)]*\)/g, "$1")
          .replace(/[`*]/g, "")
      : [],
  );
  return blockView({ kind: "list", items });
}

export function showValidation(main: HTMLElement): void {
  document.title = "Validation | Trialwright";
  render(
    html`<div class="opening">
        <h2>Can you trust these numbers?</h2>
        <p>
          Here is the evidence, with what it does not show. To rerun the reference cases on your own machine:
          <code>trialwright validate</code>.
        </p>
      </div>
      <div class="panel validation">
        <h3>Do the formulas agree with simulation?</h3>
        ${itemsUnder("The agreement map")} ${tableView("The agreement map.", titled(agreementGrid(agreementMaps)))}
        ${tableView("The studies that the formula missed.", titled(missGrid(agreementMaps)))}
        <p>Each point below is one study. The dashed line is 2 points of power below the promise.</p>
        <div class="maps">
          ${agreementMaps.map(
            (map) =>
              html`<div>
                <h4>${titleOf(map.design)}</h4>
                ${unsafeHTML(pictureOf(agreementFigure(map), 380).svg)}
              </div>`,
          )}
        </div>
        <h3>Reference cases</h3>
        ${tableView(`Trialwright ${references.release} on ${references.platform}, by where the expected values come from.`, summaryGrid(references))}
        ${familyBlocks(references).map(
          ([family, blocks]) =>
            html`<details>
              <summary>The cases of “${family}”</summary>
              ${blocks.map(blockView)}
            </details>`,
        )}
        <h3>What we could not reproduce</h3>
        ${itemsUnder("What we could not reproduce")}
      </div>`,
    main,
  );
}
