import { comparedRegimes } from "../../../src/estimators/smart/aims.ts";
import { describeRegime } from "../../../src/estimators/smart/names.ts";
import { counted, formatChance, formatShare } from "../../../src/study/format.ts";
import type { Randomisation } from "../../../src/trial/keys.ts";
import { responseRateOf, type SmartPlan } from "./plan.ts";
import type { FormDetails } from "./small-sample.ts";

/** `units` is "clusters" or "participants". */
export function designSentence(plan: SmartPlan & Randomisation, units: string): string {
  const again = {
    prototypical: "those that do not respond",
    adept: "those that do not respond to A",
    full: "responders and non-responders alike",
  }[plan.smartType];
  const blocks =
    plan.randomisation === "blocked" && plan.aim !== "pilot" ? " Both randomisations will be blocked." : "";
  return `In this sequential multiple assignment randomised trial (SMART), ${units} will be randomised to {treatmentA} (A) with probability ${formatShare(plan.allocation)} or else to {treatmentB} (B); ${again} will be randomised again, to {treatmentC} (C) with probability ${formatShare(plan.secondAllocation)} or else to {treatmentD} (D).${blocks}`;
}

export function comparisonPhrase(plan: SmartPlan): string {
  if (plan.aim === "first-stage") return "the first-stage treatments, A and B, averaged over what follows them";
  if (plan.aim === "second-stage") return "the second-stage treatments, C and D, among re-randomised non-responders";
  if (plan.aim === "second-stage-responders") return "the second-stage treatments, C and D, among responders";
  const [first, second] = comparedRegimes(plan).map(describeRegime);
  return `the embedded regimes “${first}” and “${second}”`;
}

export function responsePhrase(plan: SmartPlan): string {
  const [toA, toB] = ([1, -1] as const).map((a1) => formatShare(responseRateOf(plan, a1)));
  return toA === toB ? `a response rate of ${toA}` : `response rates of ${toA} to A and ${toB} to B`;
}

/** The two forms side by side. `unit` is "cluster" or "participant". */
export function formRemark(details: FormDetails, unit: string, largeForm = "The large-sample (z) formula"): string {
  const { largeSampleSize, smallSampleSize } = details;
  const [large, small] =
    largeSampleSize === undefined || smallSampleSize === undefined
      ? [details.largeSamplePower, details.smallSamplePower].map((power) => `${formatChance(power)} power`)
      : [largeSampleSize, smallSampleSize].map((size) => counted(size, unit));
  return `${largeForm} gives ${large}. The small-sample t formula, which tracks the recommended analysis, gives ${small}.`;
}

export const givenCovariance = "a stated covariance of the regimes' estimated means {sources.regimeCovariance}";
