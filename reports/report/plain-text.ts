// For a clipboard's other half, which is what a grant's plain text box takes.
import { latexEquation, latexMath } from "../equations/notations.ts";
import { referenceText } from "../references/citing.ts";
import { captionOf, type Block } from "./document.ts";

function blockText(block: Block): string {
  switch (block.kind) {
    case "list":
      return block.items.join("\n");
    case "symbols":
      return block.items.map(({ math, text }) => `${latexMath(math)}, ${text}`).join("\n");
    case "equation":
      return latexEquation(block.equation);
    case "references":
      return block.references.map(referenceText).join("\n");
    case "figure":
      return captionOf(block);
    case "table":
      return [
        captionOf(block),
        ...[block.grid.header, ...block.grid.rows].map((row) => row.join("\t").replaceAll("\n", "; ")),
      ].join("\n");
    default:
      return block.text;
  }
}

export const plainTextOf = (blocks: readonly Block[]): string => blocks.map(blockText).join("\n\n");
