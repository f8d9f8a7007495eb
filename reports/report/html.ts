// One file that needs nothing else, and prints on A4 or Letter.
import { pngAddress } from "../drawing/png-file.ts";
import { escaped, markupOf, pictureOf } from "../drawing/svg-file.ts";
import { palette } from "../drawing/svg.ts";
import { mathmlOf } from "../equations/notations.ts";
import { linesOf } from "../equations/typeset.ts";
import { referenceText } from "../references/citing.ts";
import { captionOf, piecesIn, titleOf, type Block } from "./document.ts";

const styles = `
@page { margin: 20mm; }
body { max-width: 680px; margin: 32px auto; padding: 0 16px; color: ${palette.ink}; background: #fff; overflow-wrap: break-word; font: 16px/1.55 Georgia, "Times New Roman", serif; }
h1, h2, table, figcaption, .note, .caption { font-family: Arial, Helvetica, sans-serif; }
h1 { margin-bottom: 4px; font-size: 26px; line-height: 1.25; }
h2 { margin: 32px 0 8px; color: ${palette.accent}; font-size: 19px; }
h2, .caption { break-after: avoid; }
.note, .caption, figcaption { color: ${palette.muted}; font-size: 13px; line-height: 1.4; }
.caption { margin: 18px 0 4px; }
mark { color: inherit; background: #fff1a8; print-color-adjust: exact; }
.scroll, .equation { overflow-x: auto; }
.equation { padding-left: 24px; break-inside: avoid; }
.equation p { margin: 6px 0; }
table { width: 100%; border-collapse: collapse; font-size: 13px; line-height: 1.35; font-variant-numeric: tabular-nums; }
th, td { padding: 5px 8px; border-bottom: 1px solid ${palette.line}; text-align: right; vertical-align: top; white-space: pre-line; }
th:first-child, .prose th, .prose td { text-align: left; }
thead th { border-bottom-color: ${palette.ink}; vertical-align: bottom; }
tbody th { font-weight: 400; }
tr, figure, .short { break-inside: avoid; }
figure { margin: 20px 0; }
svg { max-width: 100%; height: auto; }
li { margin-bottom: 4px; font-size: 14px; }
pre { padding: 10px; background: ${palette.tint}; font-size: 12px; white-space: pre-wrap; overflow-wrap: anywhere; }
@media print { body { margin: 0 auto; padding: 0; font-size: 11pt; } .scroll { overflow: visible; } }
`;

const element = (tag: string, text: string, attributes = ""): string =>
  `<${tag}${attributes}>${escaped(text)}</${tag}>`;

export function blockHtml(block: Block): string {
  switch (block.kind) {
    case "title":
      return element("h1", block.text);
    case "heading":
      return element("h2", block.text);
    case "note":
      return element("p", block.text, ' class="note"');
    case "code":
      return element("pre", block.text);
    case "paragraph":
      return `<p>${piecesIn(block)
        .map(({ text, isGap }) => (isGap ? element("mark", text) : escaped(text)))
        .join("")}</p>`;
    case "list":
      return `<ul>${block.items.map((item) => element("li", item)).join("")}</ul>`;
    case "symbols":
      return `<ul>${block.items.map(({ math, text }) => `<li>${markupOf(mathmlOf(math))}, ${escaped(text)}</li>`).join("")}</ul>`;
    case "equation":
      return `<div class="equation" tabindex="0">${linesOf(block.equation)
        .map((line) => `<p>${markupOf(mathmlOf(line, true))}</p>`)
        .join("")}</div>`;
    case "references":
      return blockHtml({ kind: "list", items: block.references.map(referenceText) });
    case "figure":
      return `<figure>${pictureOf(block.figure).svg}${element("figcaption", captionOf(block))}</figure>`;
    case "table": {
      const [{ grid, isProse }, caption] = [block, captionOf(block)];
      const header = grid.header.map((text) => element("th", text, ' scope="col"')).join("");
      const rows = grid.rows.map(
        ([head, ...cells]) =>
          `<tr>${element("th", head, ' scope="row"')}${cells.map((text) => element("td", text)).join("")}</tr>`,
      );
      return `${element("p", caption, ' class="caption"')}<div class="scroll${rows.length <= 12 ? " short" : ""}" tabindex="0" role="group" aria-label="${escaped(caption)}"><table${isProse ? ' class="prose"' : ""}><thead><tr>${header}</tr></thead><tbody>\n${rows.join("\n")}\n</tbody></table></div>`;
    }
  }
}

/** For pasting into a word processor, which takes neither a style sheet nor SVG. */
export async function pastedHtml(blocks: readonly Block[]): Promise<string> {
  const pasted = blocks.map(async (block) => {
    if (block.kind !== "figure") {
      return blockHtml(block)
        .replace("<table", '<table border="1" cellpadding="4" style="border-collapse: collapse"')
        .replace(/<mark>(.*?)<\/mark>/g, '<span style="background: #fff1a8">$1</span>');
    }
    const picture = pictureOf(block.figure);
    const image = `<img src="${await pngAddress(picture)}" width="${Math.min(600, picture.width)}" alt="${escaped(block.figure.description)}">`;
    return `<p>${image}</p>${element("p", captionOf(block))}`;
  });
  return `<meta charset="utf-8">${(await Promise.all(pasted)).join("\n")}`;
}

export const htmlOf = (blocks: readonly Block[]): string => `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
${element("title", titleOf(blocks))}
<style>${styles}</style>
</head>
<body>
<main>
${blocks.map(blockHtml).join("\n")}
</main>
</body>
</html>
`;
