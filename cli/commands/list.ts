import type { Command } from "commander";
import { listDesigns, listMethods } from "../../library/catalogue.ts";
import { catalogueText } from "../../reports/text/descriptions.ts";
import { jsonFlag } from "../flags.ts";
import { printResult } from "../output.ts";

export default function addList(program: Command): void {
  program
    .command("list")
    .description("list the designs and analysis methods")
    .addOption(jsonFlag())
    .action((flags: { json?: boolean }) => {
      const [designs, methods] = [listDesigns(), listMethods()];
      printResult({ designs, methods }, flags, () => catalogueText(designs, methods));
    });
}
