import { designCriticalValues, rankingOf } from "../../../../calculators/shared/smart/aims/best-regime.ts";
import type { Unit } from "../../../../calculators/shared/smart/signal.ts";
import type { SmartTrial } from "../../../../calculators/shared/smart/study.ts";
import type { ReplicateAnalysis, TestPlan, ReplicateResult } from "../../../../src/estimators/estimator.ts";
import { bestSet } from "../../../../src/estimators/smart/best-set.ts";
import type { GeeOptions } from "../../../../src/estimators/smart/gee-options.ts";
import type { SmartGee } from "../../../../src/estimators/smart/gee.ts";
import { aimTest, fitTable } from "../../../../src/estimators/smart/smart-gee.estimator.ts";
import { refuse } from "../../../../src/study/errors.ts";
import type { Table } from "../../../../src/table/table.ts";
import type { Analysis } from "../../../../src/study/results.ts";
import type { Hypothesis } from "../../../../src/trial/stage.ts";

const pathColumns = {
  treatment: "a1",
  response: "response",
  secondTreatment: "a2",
  treated: undefined,
  secondTreated: undefined,
};

/** Whether an analysis reads the generated columns in their own roles, so that it can be fed without a table. */
export function readsAsGenerated(study: SmartTrial, analysis: Analysis, own: object, hasCovariate = false): boolean {
  const covariates = (analysis.covariates ?? []) as readonly string[];
  const isUsual =
    Object.entries({ ...pathColumns, ...own }).every(([key, value]) => analysis[key] === value) &&
    covariates.every((name) => name === "x" && hasCovariate) &&
    (analysis.secondUnit === "person") === (study.secondUnit === "person") &&
    (analysis.family !== "binomial" || study.outcome === "binary");
  if (!isUsual && analysis.aim === "best-regime") {
    refuse(
      "analyses",
      'With `aim` "best-regime", each of `analyses` must keep the generated columns and outcome type.',
    );
  }
  return isUsual;
}

/** What a test of a SMART's fit knows. `unit` is the plan's. */
export interface Setting {
  readonly study: SmartTrial;
  readonly plan: SmartTrial;
  readonly unit: Unit;
}

/**
 * With the effect, a trial succeeds if it excludes every regime that should go. Without it, it errs if it excludes
 * the regime that was the best, which is what alpha bounds.
 */
function screeningTest(
  { study, plan, unit }: Setting,
  alpha: number,
  hypothesis: Hypothesis,
): (gee: SmartGee) => ReplicateResult {
  const { best, mustGo } = rankingOf(study);
  const critical = designCriticalValues({ ...plan, alpha }, unit);
  return (gee) => {
    const { means, covariance } = gee.regimeMeans();
    const isKept = bestSet(means, covariance, critical);
    if (hypothesis === "null") return { rejects: !isKept[best] };
    return {
      rejects: isKept.every((kept, regime) => !kept || !mustGo[regime]),
      figures: { bestRegimeKept: Number(isKept[best]), regimesKept: isKept.filter(Boolean).length },
    };
  };
}

/** Tests a fit of `smart-gee` by its aim. */
export function geeTest(
  setting: Setting,
  options: GeeOptions,
  test: TestPlan,
  hypothesis: Hypothesis,
): (gee: SmartGee) => ReplicateResult {
  return options.aim === "best-regime" ? screeningTest(setting, test.alpha, hypothesis) : aimTest(options, test);
}

/** Screening is scored against the true gaps, which its method cannot know from a table. */
export const screeningAnalysis =
  (setting: Setting) =>
  (analysis: Analysis, test: TestPlan, hypothesis: Hypothesis): ReplicateAnalysis<Table> | undefined => {
    if (analysis.aim !== "best-regime") return undefined;
    const screen = screeningTest(setting, test.alpha, hypothesis);
    return (table) => screen(fitTable(table, analysis as Analysis & GeeOptions).gee);
  };
