import { Option, type Command } from "commander";
import { inputsText } from "../../reports/text/planning.ts";
import { estimateInputs } from "../../src/estimators/inputs/estimate-inputs.ts";
import { inputDataFields, type InputColumns } from "../../src/estimators/inputs/keys.ts";
import { validValues, type Draft, type Field } from "../../src/study/fields.ts";
import { ensured } from "../../src/study/validate.ts";
import { readData, type DataFlags } from "../files.ts";
import { jsonFlag, withDataFlags } from "../flags.ts";
import { printResult } from "../output.ts";

function flagFor(key: string, field: Field): Option {
  const described = `${field.label}${field.kind === "choice" ? ` (${validValues(field)})` : ""}. ${field.help}`;
  if (key === "where")
    return new Option("--where <column=value>", `${described} Once for each.`).argParser(
      (text: string, earlier = "") => `${earlier};${text}`,
    );
  const flags = `--${key} <${field.kind === "column" ? "column" : "value"}>`;
  if (field.kind !== "custom" && !(field.kind === "column" && field.orSeveral)) return new Option(flags, described);
  return new Option(flags, `${described} Repeat it for a list.`).argParser(
    (text: string, earlier?: string | string[]) => (earlier === undefined ? text : [earlier, text].flat()),
  );
}

export default function addInputs(program: Command): void {
  const data = new Option("--data <file>", "a pilot or an earlier trial, as CSV, TSV or xlsx").makeOptionMandatory();
  const command = withDataFlags(program.command("inputs"), data).description(
    "estimate the ICC, SD and other inputs from data",
  );
  for (const [key, field] of Object.entries(inputDataFields)) command.addOption(flagFor(key, field));
  command.addOption(jsonFlag()).action(async (flags: DataFlags & Draft & { json?: boolean }) => {
    const columns = Object.fromEntries(Object.keys(inputDataFields).map((key) => [key, flags[key]]));
    const result = estimateInputs(ensured(await readData(flags)), columns as unknown as InputColumns);
    printResult(result, flags, () => inputsText(result));
  });
}
