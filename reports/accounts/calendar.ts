// What a report says of a survival trial that is more than exponential times, even entry and a fixed end.
import type { Comparison } from "../../calculators/core/power.ts";
import { armsOfTotal } from "../../calculators/shared/parallel/effect.ts";
import { hasVaryingEffect } from "../../calculators/shared/parallel/hazards.ts";
import type { TwoArm } from "../../calculators/two-arm/inputs.ts";
import { eventChances } from "../../calculators/two-arm/survival.ts";
import { formatNumber } from "../../src/study/format.ts";
import { given, step, type Step } from "../equations/steps.ts";
import { arms } from "./parallel.ts";
import { powerSteps } from "./power-steps.ts";

/** In place of the closed form for each arm's chance of an event. */
export const calendarSteps = (study: TwoArm): Step[] => [
  given("H", "the hazard ratio", study.hazardRatio),
  given("M", "the margin", study.margin),
  ...arms.map((arm, at) =>
    given(`E_${at}`, `the chance of an observed event ${arm}, by integration over time`, eventChances(study)[at]),
  ),
  study.margin === undefined
    ? step("δ", "the log hazard ratio", "ln(H)")
    : step("δ", "the distance of the log hazard ratio from the margin", "ln(H / M)"),
];

export function restrictedMeanSteps(study: TwoArm, comparison: Comparison): Step[] {
  const variance = 1 / comparison.information;
  return [
    given("δ", "the difference between the restricted means", comparison.effect),
    given("V", "the variance of the estimated difference, by integration over time", variance),
    ...powerSteps(study, comparison, { effect: comparison.effect, variance }),
  ];
}

export function expectedEvents(study: TwoArm): string {
  const [control, treated] = armsOfTotal(study.n, study.allocation).map((size, arm) =>
    formatNumber(Math.round(size * (1 - study.attrition) * eventChances(study)[arm])),
  );
  return `We expect ${treated} events under treatment and ${control} under control.`;
}

export function calendarGeneration(study: TwoArm): string {
  const { controlHazards, shape = 1, accrual, accrualRate, accrualTime, dropoutRate, maxFollowUp, eventDriven } = study;
  const times = controlHazards ? "piecewise exponential" : shape === 1 ? "exponential" : "Weibull";
  const entry = accrual ? "at the stated rates" : accrualRate || accrualTime ? "uniformly" : "all at once";
  const ends = [
    dropoutRate && "exponential dropout",
    maxFollowUp && "the longest follow-up",
    eventDriven ? "the date of the event that ended the trial" : "the end of the trial",
  ];
  return `Participants entered ${entry}. Times under control were ${times}${hasVaryingEffect(study) ? ", and the hazard ratio changed with the time since entry" : ""}. They were censored by ${ends.filter(Boolean).join(", or ")}.`;
}
