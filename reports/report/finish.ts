import type { About } from "../../src/study/about.ts";
import { filled, piecesOf } from "../../src/study/gaps.ts";
import { namer } from "../../src/study/names.ts";
import type { Block } from "./document.ts";

/** Puts in the author's words, and numbers the tables and figures. */
export function finished(blocks: readonly Block[], about: About): Block[] {
  const fill = (text: string): string => filled(text, about);
  const counts = { table: 0, figure: 0 };
  return blocks.map((block): Block => {
    switch (block.kind) {
      case "title":
      case "heading":
        return { ...block, text: fill(block.text) };
      case "paragraph":
        return { ...block, text: fill(block.text), pieces: piecesOf(block.text, about) };
      case "symbols":
        return { ...block, items: block.items.map((item) => ({ ...item, text: fill(item.text) })) };
      case "table": {
        const grid = { header: block.grid.header.map(fill), rows: block.grid.rows.map((row) => row.map(fill)) };
        return { ...block, grid, caption: fill(block.caption), number: ++counts.table };
      }
      case "figure":
        // Its caption may hold the author's words already.
        return { ...block, caption: namer(about)(block.caption), number: ++counts.figure };
      default:
        return block;
    }
  });
}
