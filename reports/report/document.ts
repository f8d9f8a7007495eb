// A report as plain data. Every string in it is text; each writer escapes it for its own format.
import type { Figure, Grid } from "../drawing/svg.ts";

export type Block =
  | { readonly kind: "title" | "heading" | "note" | "code"; readonly text: string }
  /** Square brackets mark what the author must fill in. */
  | { readonly kind: "paragraph"; readonly text: string }
  | { readonly kind: "list"; readonly items: readonly string[] }
  /** `isProse` sets every column to the left. */
  | { readonly kind: "table"; readonly caption: string; readonly grid: Grid; readonly isProse?: boolean }
  | { readonly kind: "figure"; readonly caption: string; readonly figure: Figure };

/** A paragraph in pieces, every second of which is a gap. */
export const piecesOf = (text: string): { text: string; isGap: boolean }[] =>
  text.split(/(\[[^\]]*\])/).map((piece, index) => ({ text: piece, isGap: index % 2 === 1 }));

export const titleOf = (blocks: readonly Block[]): string =>
  blocks.flatMap((block) => (block.kind === "title" ? block.text : []))[0];
