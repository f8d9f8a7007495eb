import type { Command } from "commander";
import type { StudyInput } from "../../calculators/core/calculate.ts";
import { designOf } from "../../calculators/core/registry.ts";
import { sizeText } from "../../reports/text/planning.ts";
import { size, type SizeOptions } from "../../simulations/plan.ts";
import { readJson } from "../files.ts";
import { numberFlag, runOptionsOf, withRunFlags, type RunFlags } from "../flags.ts";
import { printResult } from "../output.ts";
import { watched } from "../progress.ts";

export default function addSize(program: Command): void {
  withRunFlags(program.command("size"))
    .description("give the size that simulation confirms: the formula's, or a corrected one")
    .argument("<study>", "the study, as a JSON file")
    .option("--keep-analysis", "if the test loses its level, only offer one that holds it")
    .addOption(numberFlag("--largest <number>", "where a search gives up (default: 30 times its first guess)"))
    .action(async (path: string, flags: RunFlags & Pick<SizeOptions, "keepAnalysis" | "largest">) => {
      const { keepAnalysis, largest } = flags;
      const [study, options] = [await readJson<StudyInput>(path), await runOptionsOf(flags)];
      const result = await watched("trials", (watch) => size(study, { ...options, ...watch, keepAnalysis, largest }));
      printResult(result, flags, () => sizeText(designOf(study), result));
    });
}
