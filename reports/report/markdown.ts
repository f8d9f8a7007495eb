// Markdown with pipe tables, and Quarto's dialect of it. Figures are inside the file, so that it can be moved alone.
import { toBase64 } from "../../src/study/base64.ts";
import { pngAddress } from "../drawing/png-file.ts";
import { pictureOf, printable } from "../drawing/svg-file.ts";
import { latexEquation, latexMath } from "../equations/notations.ts";
import { referenceText } from "../references/citing.ts";
import { captionOf, columnShares, piecesIn, titleOf, type Block } from "./document.ts";

/** Text on one line, with nothing in it that Markdown, its HTML or Quarto would act on. */
const literal = (text: string): string =>
  printable(text)
    .replace(/[\\`*_[\]{}<>|&#~$^@]|(?<=\w):(?=\/\/)|(?<=\bwww)\.|^:/g, "\\$&")
    .replace(/^\s*([-+=]|\d+(?=[.)]\s))(\.|\))?/, (_, start: string, sign = "") =>
      sign ? `${start}\\${sign}` : `\\${start}`,
    )
    .replace(/\s*\n\s*/g, " / ");

const row = (cells: readonly string[]): string => `| ${cells.join(" | ")} |`;

const bullets = (items: readonly string[]): string => items.map((item) => `- ${item}`).join("\n");

function fenced(text: string, attributes = ""): string {
  const fence = "`".repeat(Math.max(3, ...(text.match(/`+/g) ?? []).map(({ length }) => length + 1)));
  return `${fence}${attributes}\n${printable(text)}\n${fence}`;
}

/** The lengths of the rules set the widths of the columns, for a reader that heeds them. */
function pipeTable({ grid, isProse }: Block & { kind: "table" }): string {
  const rule = columnShares(grid).map(
    (share, column) => "-".repeat(Math.max(3, Math.round(30 * share))) + (column === 0 || isProse ? "" : ":"),
  );
  return [row(grid.header.map(literal)), row(rule), ...grid.rows.map((cells) => row(cells.map(literal)))].join("\n");
}

function blockMarkdown(block: Block): string {
  switch (block.kind) {
    case "title":
      return `# ${literal(block.text)}`;
    case "heading":
      return `## ${literal(block.text)}`;
    case "note":
      return `*${literal(block.text)}*`;
    case "code":
      return fenced(block.text);
    case "paragraph":
      return piecesIn(block)
        .map(({ text, isGap }) => (isGap ? `**${literal(text)}**` : literal(text)))
        .join("");
    case "list":
      return bullets(block.items.map(literal));
    case "symbols":
      return bullets(block.items.map(({ math, text }) => `$${latexMath(math).trim()}$, ${literal(text)}`));
    case "equation":
      return `$$\n${latexEquation(block.equation)}\n$$`;
    case "references":
      return bullets(block.references.map((each) => literal(referenceText(each))));
    case "figure": {
      const base64 = toBase64(pictureOf(block.figure).svg);
      return `![${literal(block.figure.description)}](data:image/svg+xml;base64,${base64})\n\n*${literal(captionOf(block))}*`;
    }
    case "table":
      return `*${literal(captionOf(block))}*\n\n${pipeTable(block)}`;
  }
}

export const markdownOf = (blocks: readonly Block[]): string => `${blocks.map(blockMarkdown).join("\n\n")}\n`;

/** Quarto numbers the tables and figures itself. Its PDF and Word outputs take PNG without any other program. */
async function blockQuarto(block: Block): Promise<string> {
  if (block.kind === "code") return fenced(block.text, "{.default shortcodes=false}");
  if (block.kind === "table") return `${pipeTable(block)}\n\n: ${literal(block.caption)} {#tbl-size-${block.number}}`;
  if (block.kind !== "figure") return blockMarkdown(block);
  const picture = pictureOf(block.figure);
  return `![${literal(block.caption)}](${await pngAddress(picture)}){#fig-size-${block.number} width=${Math.min(100, Math.round(picture.width / 6.4))}%}`;
}

export async function quartoOf(blocks: readonly Block[]): Promise<string> {
  const body = await Promise.all(blocks.filter(({ kind }) => kind !== "title").map(blockQuarto));
  return `---\ntitle: ${JSON.stringify(literal(titleOf(blocks)))}\nengine: markdown\n---\n\n${body.join("\n\n")}\n`;
}
