import type { Command } from "commander";
import { calculate, type StudyInput } from "../../calculators/core/calculate.ts";
import { designOf } from "../../calculators/core/registry.ts";
import { calculationText } from "../../reports/text/summaries.ts";
import { readData, readJson, type DataFlags } from "../files.ts";
import { jsonFlag, withDataFlags } from "../flags.ts";
import { printResult } from "../output.ts";
import { watched } from "../progress.ts";

export default function addCalculate(program: Command): void {
  withDataFlags(program.command("calculate").addOption(jsonFlag()))
    .description("find the size, power or detectable effect by formula")
    .argument("<study>", "the study, as a JSON file")
    .action(async (path: string, flags: DataFlags & { json?: boolean }) => {
      const [study, data] = [await readJson<StudyInput>(path), await readData(flags)];
      const result = watched("steps", ({ onProgress }) =>
        calculate(study, {
          data,
          onProgress: ({ share }) => onProgress({ done: Math.round(1000 * share), total: 1000 }),
        }),
      );
      printResult(result, flags, () => calculationText(designOf(result.study), result));
    });
}
