import type { Command } from "commander";
import type { StudyInput } from "../../calculators/core/calculate.ts";
import { designOf } from "../../calculators/core/registry.ts";
import { stressFigure } from "../../reports/figures/stress.ts";
import { stressText } from "../../reports/text/planning.ts";
import { stress, type StressOptions } from "../../simulations/plan.ts";
import { readJson } from "../files.ts";
import { runOptionsOf, withRunFlags, type RunFlags } from "../flags.ts";
import { printResult } from "../output.ts";
import { watched } from "../progress.ts";
import { chartFlag, saveChart, type OutputFlags } from "../results.ts";

export default function addStress(program: Command): void {
  withRunFlags(program.command("stress"))
    .description("run the planned trial under each plausible departure from its assumptions")
    .argument("<study>", "the study, as a JSON file")
    .option("--departures <file>", 'a JSON list of { "label", "truth" }, in place of the standard ones')
    .addOption(chartFlag("power and type I error under each departure"))
    .action(async (path: string, flags: RunFlags & OutputFlags & { departures?: string }) => {
      const [study, options] = [await readJson<StudyInput>(path), await runOptionsOf(flags)];
      const departures = flags.departures ? await readJson<StressOptions["departures"]>(flags.departures) : undefined;
      const result = await watched("trials", (watch) => stress(study, { ...options, ...watch, departures }));
      printResult(result, flags, () => stressText(designOf(study), result));
      await saveChart(flags.chart, () => stressFigure(designOf(study), result));
    });
}
