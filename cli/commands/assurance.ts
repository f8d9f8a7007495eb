import type { Command } from "commander";
import type { StudyInput } from "../../calculators/core/calculate.ts";
import { designOf } from "../../calculators/core/registry.ts";
import { assuranceFigure } from "../../reports/figures/assurance.ts";
import { assuranceText } from "../../reports/text/planning.ts";
import { assurance, type AssuranceOptions } from "../../simulations/plan.ts";
import { ensured } from "../../src/study/validate.ts";
import { readJson } from "../files.ts";
import { numberFlag, runOptionsOf, withRunFlags, type RunFlags } from "../flags.ts";
import { printResult } from "../output.ts";
import { byFlag, uncertaintyFlag, uncertaintyOf } from "../planning-flags.ts";
import { watched } from "../progress.ts";
import { chartFlag, saveChart, type OutputFlags } from "../results.ts";

type Flags = RunFlags & OutputFlags & Pick<AssuranceOptions, "by" | "target" | "largest"> & { uncertainty: string[] };

export default function addAssurance(program: Command): void {
  withRunFlags(program.command("assurance").addOption(uncertaintyFlag().makeOptionMandatory()))
    .description("average the power over uncertain inputs, and size for that average")
    .argument("<study>", "the study, as a JSON file")
    .addOption(numberFlag("--target <number>", "the assurance to size for (default: the target power)"))
    .addOption(byFlag())
    .addOption(numberFlag("--largest <number>", "where a search by simulation gives up"))
    .addOption(chartFlag("assurance by size"))
    .action(async (path: string, flags: Flags) => {
      const { by, target, largest } = flags;
      const uncertainty = ensured(uncertaintyOf(flags.uncertainty));
      const [study, options] = [await readJson<StudyInput>(path), await runOptionsOf(flags)];
      const result = await watched("trials", (watch) =>
        assurance(study, { ...options, ...watch, uncertainty, by, target, largest }),
      );
      printResult(result, flags, () => assuranceText(designOf(study), result));
      await saveChart(flags.chart, () => assuranceFigure(designOf(study), result));
    });
}
