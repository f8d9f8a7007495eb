// What individually and cluster randomised parallel trials share.
import { rawEffect } from "../../calculators/shared/effect.ts";
import { armLevels, armsOfTotal } from "../../calculators/shared/parallel/effect.ts";
import type { Parallel } from "../../calculators/shared/parallel/inputs.ts";
import { eventProbability } from "../../calculators/shared/parallel/survival.ts";
import { formatNumber } from "../../src/study/format.ts";
import type { Randomisation } from "../../src/trial/keys.ts";
import { given, step, type Step } from "../equations/steps.ts";

export const arms = ["under control", "under treatment"];

export const contrasts = {
  difference: "the difference in the mean of {outcome}, treatment minus control, in {unit}",
  "difference in risk": "the difference in the risk of {outcome}, treatment minus control",
  "difference in rates": "the difference in the rate of {outcome} per {timeUnit.one}, treatment minus control",
  "log odds ratio": "the odds ratio of {outcome}, treatment over control",
  "log risk ratio": "the risk ratio of {outcome}, treatment over control",
  "log rate ratio": "the rate ratio of {outcome}, treatment over control",
  "log hazard ratio": "the hazard ratio of {outcome}, treatment over control",
};

/** A continuous outcome has no units of its own where only a standardised effect is given. */
export function estimandOn(
  scale: keyof typeof contrasts,
  study: { difference?: number; sd?: number },
  qualifier = "",
): { estimand: string; scale: string } {
  if (scale !== "difference") return { estimand: contrasts[scale] + qualifier, scale };
  const unit = study.difference === undefined && (study.sd ?? 1) === 1 ? "standard deviations" : "{unit}";
  return {
    estimand: contrasts.difference.replace("{unit}", unit) + qualifier,
    scale: `difference in means, in ${unit}`,
  };
}

/** E_0 and E_1: each arm's chance of an observed event. */
const meanExposure = ({ exposure = 1, dropoutRate }: Parallel): number =>
  dropoutRate ? -Math.expm1(-dropoutRate * exposure) / dropoutRate : exposure;

function eventSteps(study: Parallel): Step[] {
  const { controlMedian, controlRate, accrualTime, followUp, dropoutRate } = study;
  const chance = (h: string): string => {
    const leaving = dropoutRate ? `(${h} + d)` : h;
    const seen = accrualTime
      ? `1 - (exp(-${leaving} * f) - exp(-${leaving} * (f + b))) / (${leaving} * b)`
      : `1 - exp(-${leaving} * f)`;
    return dropoutRate ? `${h} / ${leaving} * (${seen})` : seen;
  };
  return [
    given("H", "the hazard ratio", study.hazardRatio),
    given("t", "the median time under control", controlMedian),
    controlMedian
      ? step("h_0", "the hazard under control", "ln(2) / t")
      : given("h_0", "the hazard under control", controlRate),
    step("h_1", "the hazard under treatment", "H * h_0"),
    given("b", "the length of recruitment", accrualTime),
    given("f", accrualTime ? "the follow-up after recruitment" : "the length of follow-up", followUp),
    given("d", "the hazard of dropout", dropoutRate),
    ...arms.map((arm, at) => step(`E_${at}`, `the chance of an observed event ${arm}`, chance(`h_${at}`))),
  ];
}

/** The outcome's own inputs, and δ. Rates are compared by their ratio unless `asDifference`. */
export function effectSteps(study: Parallel, asDifference = false): Step[] {
  const [levels, hasMargin] = [armLevels(study), study.margin !== undefined];
  const effect = (name: string, formula: string, lessMargin: string): Step[] => [
    given("M", "the margin", study.margin),
    step(
      "δ",
      hasMargin ? `the distance of the ${name} from the margin` : `the ${name}`,
      hasMargin ? lessMargin : formula,
    ),
  ];
  switch (study.outcome) {
    case "continuous":
      return [
        given("σ", "the standard deviation", study.sd ?? 1),
        given(hasMargin ? "Δ" : "δ", "the difference in means", rawEffect(study)),
        ...(hasMargin ? effect("difference", "Δ", "Δ - M") : []),
      ];
    case "binary":
      return [
        ...arms.map((arm, at) => given(`p_${at}`, `the risk ${arm}`, levels[at])),
        ...effect("difference in risk", "p_1 - p_0", "p_1 - p_0 - M"),
      ];
    case "count":
      return [
        ...arms.map((arm, at) => given(`r_${at}`, `the rate ${arm}`, levels[at])),
        given("t", "the time for which each participant is observed", study.exposure),
        ...(asDifference
          ? effect("difference in rates", "r_1 - r_0", "r_1 - M * r_0")
          : effect("log rate ratio", "ln(r_1 / r_0)", "ln(r_1 / (M * r_0))")),
      ];
    case "survival":
      return [...eventSteps(study), ...effect("log hazard ratio", "ln(H)", "ln(H / M)")];
  }
}

/** The follow-up that a trial of rates or times expects, among so many enrolled. */
export function personTime(study: Parallel, enrolled: number): string | false {
  if (study.outcome !== "count" && study.outcome !== "survival") return false;
  const [sizes, rates] = [armsOfTotal(enrolled, study.allocation), armLevels(study)];
  const times = sizes.map(
    (size, arm) =>
      size *
      (1 - study.attrition) *
      (study.outcome === "count" ? meanExposure(study) : eventProbability(study, [1 - arm, arm]) / rates[arm]),
  );
  const [control, treated] = times.map((time, arm) => formatNumber(Math.round(time * rates[arm])));
  return `We expect about ${formatNumber(Number((times[0] + times[1]).toPrecision(3)))} person-{timeUnit} of follow-up, with ${treated} events under treatment and ${control} under control.`;
}

export function survivalGeneration({ accrualTime, dropoutRate }: Parallel): string {
  return `Times were exponential, and censored by ${dropoutRate ? "exponential dropout and by " : ""}the end of the trial${accrualTime ? ", after uniform entry" : ""}.`;
}

/** `fixed` describes a trial in one block. */
export function howRandomised({ randomisation, blockSize }: Randomisation, fixed: string): string {
  if (randomisation === "simple") return "Randomisation was simple.";
  if (randomisation === "matched") return "One of each pair was treated.";
  if (randomisation === "stratified") return "Each stratum was randomised apart.";
  if (randomisation === "constrained")
    return "Each trial drew normal covariates, and then one of the allocations that balanced them best.";
  return blockSize === undefined ? fixed : "Randomisation was in permuted blocks.";
}
