import type { Command } from "commander";
import type { StudyInput } from "../../calculators/calculate.ts";
import { quickFormula } from "../../calculators/quick-formula.ts";
import { designOf } from "../../calculators/registry.ts";
import { simulationText } from "../../reports/text/summaries.ts";
import { simulate } from "../../simulations/simulate.ts";
import { readData, readJson } from "../files.ts";
import { withRunFlags, type RunFlags } from "../flags.ts";
import { printResult } from "../output.ts";
import { watched } from "../progress.ts";

export default function addSimulate(program: Command): void {
  withRunFlags(program.command("simulate"))
    .description("generate many trials and analyse each: power, type I error, bias, coverage")
    .argument("<study>", "the study, as a JSON file")
    .action(async (path: string, flags: RunFlags) => {
      const { replicates, seed, workers } = flags;
      const [study, data] = [await readJson<StudyInput>(path), await readData(flags)];
      const result = await watched("trials", (watch) => simulate(study, { replicates, seed, workers, data, ...watch }));
      const design = designOf(result.study);
      printResult(result, flags, () => simulationText(design, result, quickFormula(design, result.study)));
    });
}
