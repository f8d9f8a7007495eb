import type { Command } from "commander";
import type { StudyInput } from "../../calculators/core/calculate.ts";
import { designOf } from "../../calculators/core/registry.ts";
import { loadFigures } from "../../reports/figures/catalogue.ts";
import { frontierFigure } from "../../reports/figures/frontier.ts";
import { optimisedText } from "../../reports/text/optimised.ts";
import { optimise } from "../../simulations/plan.ts";
import { readJson } from "../files.ts";
import { generatorFlag, jsonFlag, numberFlag, seedFlag, type RunFlags } from "../flags.ts";
import { printResult } from "../output.ts";
import { watched } from "../progress.ts";
import { chartFlag, saveChart, type OutputFlags } from "../results.ts";

export default function addOptimise(program: Command): void {
  program
    .command("optimise")
    .description("find a stepped wedge's cheapest or most powerful layout, and stress-test it")
    .argument("<study>", "the study without its layout, as a JSON file")
    .option("--no-stress", "leave out the stress test")
    .addOption(numberFlag("--replicates <number>", "trials for each row of the stress test (default: 1000)"))
    .addOption(seedFlag())
    .addOption(generatorFlag())
    .addOption(numberFlag("--workers <number>", "the most threads to use (default: the cores, up to 16)"))
    .addOption(jsonFlag())
    .addOption(chartFlag("power against cost, and the layout,"))
    .action(async (path: string, flags: RunFlags & OutputFlags & { stress: boolean }) => {
      const [study, { stress, replicates, seed, generator, workers }] = [await readJson<StudyInput>(path), flags];
      const result = await watched("steps", (watch) =>
        optimise(study, { stress, replicates, seed, generator, workers, ...watch }),
      );
      printResult(result, flags, () => optimisedText(designOf(study), result));
      const figuresOf = await loadFigures(study.design);
      await saveChart(flags.chart, () => [frontierFigure(result), ...figuresOf(result)]);
    });
}
