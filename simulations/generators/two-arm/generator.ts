import { armLevels } from "../../../calculators/shared/parallel/effect.ts";
import { analysesOf } from "../../../calculators/two-arm/analyses.ts";
import { residualVariances, type TwoArm } from "../../../calculators/two-arm/inputs.ts";
import type { Generator } from "../generator.ts";
import { hazardWarnings } from "../shared/parallel/cox-limit.ts";
import type { GroupedTrial } from "../shared/parallel/groups.ts";
import type { Spread } from "../shared/parallel/outcomes.ts";
import { parallelShortcut } from "../shared/parallel/shortcut.ts";
import { parallelStages } from "../shared/parallel/stages.ts";
import { inheritedOptions, targetOf } from "../shared/parallel/targets.ts";

function spreadOf(study: TwoArm): Spread {
  const { sd = 1, treatedSd = sd, r2Individual = 0 } = study;
  const [control, treated] = residualVariances(study).map(Math.sqrt);
  return { slope: sd * Math.sqrt(r2Individual), errorSds: [control, treated], totalSds: [sd, treatedSd] };
}

const generator: Generator<TwoArm, GroupedTrial> = {
  model(study) {
    const trial = { study, units: study.n, spread: spreadOf(study) };
    const truths = { cluster: armLevels(study), individual: armLevels(study), estimand: "individual" } as const;
    return {
      recommended: Object.values(analysesOf(study))[0],
      inherited: (method) => inheritedOptions(study, method, study.r2Individual ? ["x"] : []),
      target: (analysis, prefix) => targetOf(study, truths, analysis, prefix),
      stages: parallelStages(trial),
      ...parallelShortcut(trial),
      warnings: hazardWarnings(study),
    };
  },
};

export default generator;
