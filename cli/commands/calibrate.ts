import type { Command } from "commander";
import type { StudyInput } from "../../calculators/core/calculate.ts";
import { designOf } from "../../calculators/core/registry.ts";
import { calibrationFigure } from "../../reports/figures/calibration.ts";
import { calibrationText } from "../../reports/text/planning.ts";
import { calibrate, type CalibrateOptions } from "../../simulations/plan.ts";
import { readJson } from "../files.ts";
import { numberFlag, runOptionsOf, withRunFlags, type RunFlags } from "../flags.ts";
import { printResult } from "../output.ts";
import { watched } from "../progress.ts";
import { chartFlag, saveChart, type OutputFlags } from "../results.ts";

type Flags = RunFlags & OutputFlags & Pick<CalibrateOptions, "figure" | "width" | "target" | "largest">;

export default function addCalibrate(program: Command): void {
  withRunFlags(program.command("calibrate"))
    .description("find the size by simulation")
    .argument("<study>", "the study, as a JSON file")
    .option("--figure <name>", "the share of trials to size on (default: the design's, usually power)")
    .addOption(numberFlag("--width <number>", "size for a confidence interval no wider than this"))
    .addOption(numberFlag("--target <number>", "what that share must reach (default: the study's)"))
    .addOption(numberFlag("--largest <number>", "where the search gives up (default: 30 times its first guess)"))
    .addOption(chartFlag("the sizes that were tried"))
    .action(async (path: string, flags: Flags) => {
      const { figure, width, target, largest } = flags;
      const [study, options] = [await readJson<StudyInput>(path), await runOptionsOf(flags)];
      const result = await watched("trials", (watch) =>
        calibrate(study, { ...options, ...watch, figure, width, target, largest }),
      );
      printResult(result, flags, () => calibrationText(designOf(study), result));
      await saveChart(flags.chart, () => calibrationFigure(designOf(study), result));
    });
}
