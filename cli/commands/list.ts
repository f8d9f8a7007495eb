import type { Command } from "commander";
import { designs } from "../../calculators/core/registry.ts";
import { catalogueText } from "../../reports/text/descriptions.ts";
import { estimators } from "../../src/estimators/registry.ts";
import { jsonFlag } from "../flags.ts";
import { printResult } from "../output.ts";

export default function addList(program: Command): void {
  program
    .command("list")
    .description("list the designs and analysis methods")
    .addOption(jsonFlag())
    .action((flags: { json?: boolean }) => {
      const [designList, methods] = [designs, estimators].map((registry) =>
        [...new Set<{ id: string; title: string; summary: string }>(registry.values())].map(
          ({ id, title, summary }) => ({ id, title, summary }),
        ),
      );
      printResult({ designs: designList, methods }, flags, () => catalogueText(designList, methods));
    });
}
