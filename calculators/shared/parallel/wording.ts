import { formatStated, formatNumber, formatShare } from "../../../src/study/format.ts";
import type { Calculation } from "../../../src/study/results.ts";
import { ensured } from "../../../src/study/validate.ts";
import { effectPhrase } from "../effect.ts";
import type { TestDetails } from "../../core/power.ts";
import {
  dropoutPhrase,
  duration,
  followUpPhrase,
  groundsForEffect,
  perTime,
  powerPhrase,
  testPhrase,
} from "../wording.ts";
import { relativePhrase } from "../relative-effect.ts";
import { armLevels, isRatio } from "./effect.ts";
import type { Parallel } from "./inputs.ts";

export const armsPhrase = ([control, treated]: readonly number[]): string =>
  control === treated
    ? `${formatStated(control)} in each arm`
    : `${formatStated(treated)} to treatment and ${formatStated(control)} to control`;

const shown = (study: Parallel, key: "treatedRate" | "hazardRatio"): string =>
  (study.solveFor === key ? formatNumber : formatStated)(ensured(study[key]));

const points = (difference: number): string => `${formatNumber(100 * difference)} percentage points`;

export function assumedEffect(study: Parallel): string {
  const [control, treated] = armLevels(study);
  if (study.outcome === "continuous") return effectPhrase(study);
  const relative = relativePhrase(study);
  if (study.outcome === "survival") {
    const ratio = `a hazard ratio of ${shown(study, "hazardRatio")}`;
    return relative ? `${relative} in the hazard (${ratio})` : ratio;
  }
  return study.outcome === "binary"
    ? `a risk of ${formatShare(treated)} under treatment against ${formatShare(control)} under control (${relative ?? `a difference of ${points(treated - control)}`})`
    : `a rate of ${shown(study, "treatedRate")} per {timeUnit.one} under treatment against ${formatStated(control)} under control (${relative ?? `a ratio of ${formatNumber(treated / control)}`})`;
}

/** The keys in which a survival study may have stated its hazards. */
type Stated = Parallel & {
  readonly controlSurvival?: number;
  readonly landmark?: number;
  readonly dropout?: Readonly<Record<"share" | "time", number>>;
};

export function statedControl({ controlSurvival, landmark = 0, controlMedian, controlRate = 0 }: Stated): string {
  if (controlSurvival)
    return `${formatShare(controlSurvival)} free of the event at ${duration(landmark)} under control {sources.controlSurvival}`;
  return controlMedian === undefined
    ? `a hazard of ${perTime(controlRate)} under control {sources.controlRate}`
    : `a median of ${duration(controlMedian)} under control {sources.controlMedian}`;
}

export function statedDropout({ dropout, dropoutRate = 0 }: Stated): string[] {
  if (dropoutRate === 0) return [];
  return [
    dropout ? `dropout of ${formatShare(dropout.share)} in ${duration(dropout.time)}` : dropoutPhrase(dropoutRate),
  ];
}

/** What the outcome's own inputs assume, to go in a list. */
export function outcomeAssumptions(study: Parallel): string[] {
  const { controlRate = 0, accrualTime = 0, followUp = 0, r2Individual } = study;
  if (study.outcome === "count")
    return [
      `observation for ${duration(study.exposure ?? 1)} each`,
      `a rate under control of ${perTime(controlRate)} {sources.controlRate}`,
      ...statedDropout(study),
    ];
  if (study.outcome === "binary")
    return [`a risk under control of ${formatShare(ensured(study.controlRisk))} {sources.controlRisk}`];
  if (study.outcome !== "survival") {
    return r2Individual
      ? [`a baseline measurement that explains ${formatShare(r2Individual)} of the variance between people`]
      : [];
  }
  return [
    `exponential times with ${statedControl(study)}`,
    followUpPhrase(accrualTime, followUp),
    ...statedDropout(study),
  ];
}

export function lossPhrase({ attrition, dropoutRate }: Parallel): string {
  if (attrition > 0) return `no outcome from ${formatShare(attrition)} of participants`;
  return dropoutRate ? "no other loss" : "no loss to follow-up";
}

/** Completes "With 128 participants, ". */
export function powerClause(result: Calculation<Parallel>, details: TestDetails): string {
  const { study } = result;
  const { margin } = study;
  const has = `has ${powerPhrase(result)}`;
  if (margin === undefined) {
    return `${testPhrase(study, details)} ${has} to detect ${assumedEffect(study)}. ${groundsForEffect}`;
  }
  const test = testPhrase({ ...study, alpha: study.alpha / study.sides }, { ...details, rejectionSide: "both" });
  const size =
    study.outcome === "binary" ? points(margin) : `${formatStated(margin)}${isRatio(study) ? "" : " {unit}"}`;
  const side = details.rejectionSide === "lower" ? "below" : "above";
  return `${test.replace("two-sided", "one-sided")} ${has} to show that the ${isRatio(study) ? "ratio (treated over control)" : "difference (treated minus control)"} lies ${side} the margin of ${size} {sources.margin}, a ${side === "below" ? "higher" : "lower"} value being worse, given ${assumedEffect(study)}`;
}

/** A margin's sign settles which direction is taken as worse, and a slip in it changes the size a great deal. */
export function marginRemarks(study: Parallel, { rejectionSide }: TestDetails): string[] {
  const { margin, outcome } = study;
  if (margin === undefined) return [];
  const [worse, better] = rejectionSide === "lower" ? ["higher", "lower"] : ["lower", "higher"];
  const noun = { continuous: "mean", binary: "risk", count: "rate", survival: "hazard" }[outcome];
  const mirrored = isRatio(study) ? formatNumber(1 / margin) : formatStated(-margin);
  return [
    `This takes a ${worse} ${noun} as worse: the trial is to rule out a treated ${noun} that is ${worse} than the margin allows. If a ${better} ${noun} is worse, the margin should be ${mirrored}.`,
  ];
}

/** An estimate on the scale on which the trial reports it, such as "a hazard ratio of 0.78". */
export function estimatePhrase(study: Parallel & { readonly formula?: string }, estimate: number): string {
  if (study.formula === "rmst") return `a difference in restricted means of ${formatNumber(estimate)}`;
  if (study.outcome === "binary") return `a difference of ${points(estimate)}`;
  if (study.outcome !== "continuous")
    return `a ${study.outcome === "count" ? "rate" : "hazard"} ratio of ${formatNumber(estimate)}`;
  return `a difference of ${formatNumber(estimate)}${study.effectSize !== undefined && study.sd === 1 ? " standard deviations" : ""}`;
}

export const criticalRemarks = (study: Parallel, estimate?: number): string[] =>
  estimate === undefined ? [] : [`The result would be just significant with ${estimatePhrase(study, estimate)}.`];

export const outcomeNouns = {
  continuous: "the mean of",
  binary: "the risk of",
  count: "the rate of",
  survival: "the time to",
} as const;
