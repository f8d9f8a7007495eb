import { Option, type Command } from "commander";
import { inputsText } from "../../reports/text/planning.ts";
import { estimateInputs } from "../../src/estimators/inputs/estimate-inputs.ts";
import { inputFields, type InputColumns } from "../../src/estimators/inputs/keys.ts";
import { validValues } from "../../src/study/fields.ts";
import { ensured } from "../../src/study/validate.ts";
import { readData, type DataFlags } from "../files.ts";
import { jsonFlag, withDataFlags } from "../flags.ts";
import { printResult } from "../output.ts";

export default function addInputs(program: Command): void {
  const data = new Option("--data <file>", "a pilot or an earlier trial, as CSV, TSV or xlsx").makeOptionMandatory();
  const command = withDataFlags(program.command("inputs"), data).description(
    "estimate the ICC, SD and other inputs from data",
  );
  for (const [key, field] of Object.entries(inputFields)) {
    const valid = field.kind === "choice" ? ` (${validValues(field)})` : "";
    command.option(
      `--${key} <${field.kind === "column" ? "column" : "value"}>`,
      `${field.label}${valid}. ${field.help}`,
    );
  }
  command
    .addOption(jsonFlag())
    .action(
      async ({ data, sheet, decimal, encoding, json, ...columns }: DataFlags & InputColumns & { json?: boolean }) => {
        const result = estimateInputs(ensured(await readData({ data, sheet, decimal, encoding })), columns);
        printResult(result, { json }, () => inputsText(result));
      },
    );
}
