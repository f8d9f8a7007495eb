// The manual's tables of evidence, which stand between <!-- table of NAME --> and <!-- end -->.
import type { Grid } from "../../reports/drawing/svg.ts";
import { agreementGrid, missGrid } from "../../reports/validation/agreement.ts";
import { summaryGrid } from "../../reports/validation/references.ts";
import { agreementMaps, references } from "../../validation/results.ts";

const grids: Readonly<Record<string, () => Grid>> = {
  references: () => summaryGrid(references),
  agreement: () => agreementGrid(agreementMaps),
  misses: () => missGrid(agreementMaps),
};

export const withValidationTables = (page: string): string =>
  page.replace(/^(<!-- table of (\w+) -->)[^]*?<!-- end -->/gm, (_, start: string, name: string) => {
    const { header, rows } = grids[name]();
    const lines = [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`);
    return `${start}\n\n${lines.join("\n")}\n\n<!-- end -->`;
  });
