import { armSizes } from "../../../calculators/shared/arms.ts";
import { armLevels, nullLevels } from "../../../calculators/shared/parallel/effect.ts";
import { analysesOf } from "../../../calculators/two-arm/analyses.ts";
import { residualVariances, type TwoArm } from "../../../calculators/two-arm/inputs.ts";
import type { Stream } from "../../../src/random/stream.ts";
import type { Generator } from "../generator.ts";
import { summaryAnalysis } from "../shared/parallel/summary-analysis.ts";
import { inheritedOptions, targetOf } from "../shared/parallel/targets.ts";
import { drawBinaryGroup, drawFrailty, drawNormalGroup, GroupedTrial } from "../shared/parallel/trial.ts";
import { hasEagerRows, recordTime, tableOf } from "../shared/parallel/trial.ts";
import { checkTrialSize, drawCompleters } from "../shared/sizes.ts";

function drawArm(study: TwoArm, trial: GroupedTrial, stream: Stream, arm: number, level: number): void {
  const { sd = 1, r2Individual = 0, exposure = 1, dispersion = 0 } = study;
  const start = arm * trial.size[0];
  const end = start + trial.size[arm];
  if (study.outcome === "binary") drawBinaryGroup(trial, stream, arm, level);
  else if (study.outcome === "continuous") {
    const spread = { slope: sd * Math.sqrt(r2Individual), sd: Math.sqrt(residualVariances(study)[arm]) };
    drawNormalGroup(trial, stream, [arm, start], { level, ...spread });
  } else if (study.outcome === "count") {
    for (let row = start; row < end; row++)
      trial.y[row] = stream.poisson(level * exposure * drawFrailty(stream, dispersion));
    trial.summarise(arm, start);
  } else for (let row = start; row < end; row++) recordTime(trial, stream, row, stream.exponential() / level, study);
}

const generator: Generator<TwoArm, GroupedTrial> = {
  model(study) {
    if (hasEagerRows(study)) checkTrialSize("n", "rows", study.n);
    const { control, treated } = armSizes(study.n, study.allocation);
    const levels = { effect: armLevels(study), null: nullLevels(study) };
    const truths = { cluster: levels.effect, individual: levels.effect, estimand: "individual" } as const;
    const trial = new GroupedTrial(2, 1);
    trial.recruited.set([control, treated]);
    return {
      recommended: Object.values(analysesOf(study))[0],
      inherited: (method) => inheritedOptions(study, method, study.r2Individual ? ["x"] : []),
      target: (analysis, prefix) => targetOf(study, truths, analysis, prefix),
      draw(stream, hypothesis) {
        for (const arm of [0, 1]) trial.size[arm] = drawCompleters(stream, trial.recruited[arm], study.attrition);
        trial.rows = trial.size[0] + trial.size[1];
        if (hasEagerRows(study)) trial.makeRoom("n");
        for (const arm of [0, 1]) drawArm(study, trial, stream, arm, levels[hypothesis][arm]);
        return trial;
      },
      table: (drawn, stream) => tableOf(study, drawn, stream(), false),
      replicateAnalysis: (analysis, test) => summaryAnalysis(study, analysis, test),
    };
  },
};

export default generator;
