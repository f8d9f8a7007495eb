// Markdown with pipe tables. Figures are inside the file, so that it can be moved alone.
import { toBase64 } from "../../src/study/base64.ts";
import { pictureOf, printable } from "../drawing/svg-file.ts";
import { piecesOf, type Block } from "./document.ts";

/** Text on one line, with nothing in it that Markdown or its HTML would act on. */
const literal = (text: string): string =>
  printable(text)
    .replace(/[\\`*_[\]<>|&#~$^@]|(?<=\w):(?=\/\/)|(?<=\bwww)\./g, "\\$&")
    .replace(/^\s*([-+=]|\d+(?=[.)]\s))(\.|\))?/, (_, start: string, sign = "") =>
      sign ? `${start}\\${sign}` : `\\${start}`,
    )
    .replace(/\s*\n\s*/g, " / ");

const row = (cells: readonly string[]): string => `| ${cells.join(" | ")} |`;

function blockMarkdown(block: Block): string {
  switch (block.kind) {
    case "title":
      return `# ${literal(block.text)}`;
    case "heading":
      return `## ${literal(block.text)}`;
    case "note":
      return `*${literal(block.text)}*`;
    case "code": {
      const fence = "`".repeat(Math.max(3, ...(block.text.match(/`+/g) ?? []).map(({ length }) => length + 1)));
      return `${fence}\n${printable(block.text)}\n${fence}`;
    }
    case "paragraph":
      return piecesOf(block.text)
        .map(({ text, isGap }) => (isGap ? `**${literal(text)}**` : literal(text)))
        .join("");
    case "list":
      return block.items.map((item) => `- ${literal(item)}`).join("\n");
    case "figure": {
      const base64 = toBase64(pictureOf(block.figure).svg);
      return `![${literal(block.figure.description)}](data:image/svg+xml;base64,${base64})\n\n*${literal(block.caption)}*`;
    }
    case "table": {
      const { header, rows } = block.grid;
      const rule = header.map((_, column) => (column === 0 || block.isProse ? "---" : "---:"));
      return [
        `*${literal(block.caption)}*\n`,
        row(header.map(literal)),
        row(rule),
        ...rows.map((cells) => row(cells.map(literal))),
      ].join("\n");
    }
  }
}

export const markdownOf = (blocks: readonly Block[]): string => `${blocks.map(blockMarkdown).join("\n\n")}\n`;
