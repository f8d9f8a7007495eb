import type { Warning } from "../../src/study/results.ts";
import type { Grid } from "../drawing/svg.ts";

const lineLength = 100;

/** Breaks prose at spaces. `first` starts the first line, and the others are indented to match. */
export function wrapped(text: string, first = ""): string {
  const lines = [first];
  let isEmpty = true;
  for (const word of text.split(/\s+/)) {
    if (!isEmpty && lines[lines.length - 1].length + word.length >= lineLength)
      lines.push(" ".repeat(first.length) + word);
    else lines[lines.length - 1] += (isEmpty ? "" : " ") + word;
    isEmpty = false;
  }
  return lines.join("\n");
}

export function columns(rows: readonly (readonly string[])[]): string {
  const widths = (rows[0] ?? []).map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows
    .map((row) => `  ${row.map((cell, column) => cell.padEnd(widths[column])).join("  ")}`.trimEnd())
    .join("\n");
}

export const gridText = ({ header, rows }: Grid): string => columns([header, ...rows]);

export const warningsText = (warnings: readonly Warning[]): string =>
  warnings.map(({ message }) => wrapped(message, "Warning: ")).join("\n");

/** Blocks with a blank line between them. Empty ones are left out. */
export const blocks = (...parts: readonly (string | false | undefined)[]): string =>
  `${parts.filter(Boolean).join("\n\n")}\n`;
