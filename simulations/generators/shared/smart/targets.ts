import type { SmartStudyCore } from "../../../../calculators/shared/smart/goals.ts";
import { trueEffect, type SmartPlan } from "../../../../calculators/shared/smart/plan.ts";
import { estimatorOf } from "../../../../src/estimators/registry.ts";
import type { Question } from "../../../../src/estimators/smart/aims.ts";
import { refuse, show } from "../../../../src/study/errors.ts";
import type { Draft } from "../../../../src/study/fields.ts";
import type { Analysis, Details } from "../../../../src/study/results.ts";
import type { Hypothesis } from "../../../../src/trial/stage.ts";

/** The keys that a SMART's analyses take from its study. `test` and `df` concern the formula alone. */
export function inheritedPlan(study: SmartStudyCore): Draft {
  const { smartType, aim, compare, allocation, secondAllocation, minPerCell } = study;
  return { smartType, aim: aim === "pilot" ? undefined : aim, compare, allocation, secondAllocation, minPerCell };
}

/** Refuses a study that says too little to draw a trial from. */
export function checkGenerable(study: SmartStudyCore): void {
  if (study.regimeCovariance) {
    refuse(
      "regimeCovariance",
      "`regimeCovariance` serves the formula alone. Leave it out to simulate or generate a trial.",
    );
  }
  if (study.responseRate === undefined) {
    refuse("responseRate", "`responseRate` is missing. A trial cannot be simulated or generated without it.");
  }
}

/** Refuses an analysis of another kind of SMART, or one that screens regimes when the study gives no gaps to judge by. */
export function checkAnalysis(study: SmartPlan, analysis: Analysis, prefix: string): void {
  for (const name of ["smartType", "aim"] as const) {
    if (analysis[name] === undefined || analysis[name] === study[name]) continue;
    if (name === "aim" && analysis.aim !== "best-regime") continue;
    const key = prefix + name;
    refuse(key, `\`${key}\` is ${show(analysis[name])}, but must be the study's, ${show(study[name])}.`);
  }
}

/** An analysis may ask another question than its study does, and then the null trials may not be null for it. */
export function targetOf(
  truthIn: (hypothesis: Hypothesis) => number,
  scale: number,
): { truth: number; hasNull: boolean } {
  return { truth: truthIn("effect"), hasNull: Math.abs(truthIn("null")) <= 1e-12 * scale };
}

export function contrastTarget(
  plan: SmartPlan,
  { aim, compare }: Question,
  cellMeans: Readonly<Record<Hypothesis, readonly number[]>>,
  link?: (mean: number) => number,
): { truth?: number; hasNull: boolean } {
  if (aim === "best-regime") return { hasNull: true };
  const scale = link ? 1 : Math.max(...cellMeans.effect.map(Math.abs));
  return targetOf((hypothesis) => trueEffect({ ...plan, aim, compare }, cellMeans[hypothesis], link), scale);
}

/** Screening and pilots test no effect, so they reject on no side. */
export const analysisDetails = ({ method, aim }: Analysis): Details =>
  estimatorOf(method).estimand === "none" || aim === "best-regime" ? { rejectionSide: undefined } : {};
