import { bibtexOf, risOf } from "../references/citing.ts";
import { referencesIn, type Block } from "./document.ts";
import { htmlOf } from "./html.ts";
import { latexOf } from "./latex.ts";
import { markdownOf, quartoOf } from "./markdown.ts";
import type { ReportFormat } from "./options.ts";

const writers: Record<ReportFormat, (blocks: readonly Block[]) => string | Promise<string | Uint8Array>> = {
  html: htmlOf,
  markdown: markdownOf,
  latex: latexOf,
  quarto: quartoOf,
  docx: async (blocks) => (await import("./word.ts")).wordOf(blocks),
  bibtex: (blocks) => bibtexOf(referencesIn(blocks)),
  ris: (blocks) => risOf(referencesIn(blocks)),
};

export const writeBlocks = async (blocks: readonly Block[], format: ReportFormat): Promise<string | Uint8Array> =>
  writers[format](blocks);
