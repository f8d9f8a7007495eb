import { armLevels } from "../../../calculators/shared/parallel/effect.ts";
import { siteSd } from "../../../calculators/shared/parallel/strata.ts";
import { analysesOf, covariatesOf } from "../../../calculators/two-arm/analyses.ts";
import { groupIccs, groupSizes, isGrouped } from "../../../calculators/two-arm/groups.ts";
import type { TwoArm } from "../../../calculators/two-arm/inputs.ts";
import type { Participants } from "../../../src/trial/participants.ts";
import { hasStrata } from "../../../src/trial/strata.ts";
import { dropOutOfCounts, expectedEnd, timetableOf } from "./calendar.ts";
import type { Generator } from "../generator.ts";
import { withQuestions } from "../shared/additions/questions.ts";
import { hazardWarnings } from "../shared/parallel/cox-limit.ts";
import type { GroupedTrial } from "../shared/parallel/groups.ts";
import type { Spread, TrialStructure } from "../shared/parallel/outcomes.ts";
import { formGroups, nestEffects, strataEffects, subgroupEffects } from "../shared/parallel/shared-effects.ts";
import { parallelShortcut } from "../shared/parallel/shortcut.ts";
import { parallelStages } from "../shared/parallel/stages.ts";
import { timesAnalysis } from "../shared/parallel/summary-analysis.ts";
import { inheritedOptions, targetOf } from "../shared/parallel/targets.ts";

/** A baseline is the covariate x on the outcome's scale. */
function spreadOf(study: TwoArm): Spread {
  const { sd = 1, treatedSd = sd, r2Strata = 0, r2Individual = 0, baselineCorrelation: r } = study;
  const explained = (r2Strata + (1 - r2Strata) * (r === undefined ? r2Individual : r * r)) * sd * sd;
  const [control, treated] = [sd, treatedSd].map((total, arm) =>
    Math.sqrt(total * total * (1 - groupIccs(study)[arm]) - explained),
  );
  const slope = sd * Math.sqrt(1 - r2Strata) * (r ?? Math.sqrt(r2Individual));
  return { slope, errorSds: [control, treated], totalSds: [sd, treatedSd] };
}

function baselineColumns(study: TwoArm, trial: Participants): Record<string, Float64Array> {
  const { sd = 1, r2Strata = 0 } = study;
  const shared = hasStrata(study) ? trial.byRow("stratum effect") : undefined;
  const baseline = trial.byRow("x").map((x, row) => sd * Math.sqrt(1 - r2Strata) * x + (shared?.[row] ?? 0));
  return { baseline, change: trial.y.map((y, row) => y - baseline[row]) };
}

function structureOf(study: TwoArm, plan: TwoArm): TrialStructure {
  const { sd, treatedSd = sd, r2Strata = 0, subgroupShare, exposure, dropoutRate } = study;
  const timetable = timetableOf(study, plan);
  const [control, treated] = groupIccs(study);
  const groups = nestEffects({
    keyOf: (trial) => {
      const [group, { assigned }] = [trial.byRow("group"), trial];
      return (row) => 2 * group[row] + assigned[row];
    },
    spreads: sd && treatedSd ? [sd * Math.sqrt(control), treatedSd * Math.sqrt(treated)] : [control, treated],
    sd,
  });
  return {
    timetable,
    afterAssign: isGrouped(study) ? [formGroups(groupSizes(study))] : [],
    afterRespond: [
      ...(sd && hasStrata(study) ? [strataEffects(sd * Math.sqrt(r2Strata), siteSd(study), sd)] : []),
      ...(isGrouped(study) ? [groups] : []),
      ...(exposure && dropoutRate ? [dropOutOfCounts(exposure, dropoutRate)] : []),
      ...(sd && subgroupShare ? [subgroupEffects(subgroupShare, 1, armLevels(study)[1], sd)] : []),
    ],
    columns: (trial) => ({
      ...(timetable && { entry: trial.entry }),
      ...(exposure && dropoutRate && { exposure: trial.byRow("seen") }),
      ...(study.baseline && baselineColumns(study, trial)),
      ...(isGrouped(study) && { group: trial.byRow("group") }),
      ...(subgroupShare && { subgroup: trial.byRow("subgroup") }),
    }),
  };
}

const generator: Generator<TwoArm, GroupedTrial> = {
  model(study, { plan }) {
    const structure = structureOf(study, plan);
    const trial = { study, units: study.n, spread: spreadOf(study), structure };
    const date = structure.timetable && expectedEnd(study, structure.timetable);
    const truths = { cluster: armLevels(study), individual: armLevels(study), estimand: "individual", date } as const;
    return {
      recommended: Object.values(analysesOf(study))[0],
      inherited: (method) => inheritedOptions(study, method, covariatesOf(plan)),
      target: (analysis, prefix) => targetOf(study, truths, analysis, prefix),
      stages: parallelStages(trial),
      ...parallelShortcut(trial),
      tableAnalysis: (analysis, test) => timesAnalysis(study, analysis, test),
      warnings: hazardWarnings(study, plan),
    };
  },
};

export default withQuestions(generator);
