import { comparedResponse, hasEffect } from "../../src/estimators/smart/aims.ts";
import { expit, logit } from "../../src/models/glm/links.ts";
import { NoFormulaError, type Problem } from "../../src/study/errors.ts";
import type { Warning } from "../../src/study/results.ts";
import { ensured } from "../../src/study/validate.ts";
import type { Formula } from "../core/design.ts";
import { unitSdWarnings, unknownEffect } from "../shared/effect.ts";
import { powerOf, testDetails, type Comparison, type TestDetails } from "../core/power.ts";
import { goalDetails, refuseCellFormula } from "../shared/smart/goals.ts";
import { pilotChance, pilotSizes } from "../shared/smart/pilot.ts";
import { expectedCellCounts, secondStageShare, sharedStartFactor, smartFactor } from "../shared/smart/plan.ts";
import { screeningChance } from "../shared/smart/screening.ts";
import { smartFailureChance } from "../shared/smart/failures.ts";
import { visitMeans } from "./outcomes.ts";
import {
  formDetails,
  inForm,
  isPublishedForm,
  largeSample,
  largeSampleWarnings,
  referenceOf,
} from "../shared/smart/small-sample.ts";
import type { FormDetails } from "../shared/smart/small-sample.ts";
import { planWarnings } from "../shared/smart/warnings.ts";
import { effectTooSmall, smallestSize, type Unknown, type UnknownEffect, type UnknownSize } from "../core/solver.ts";
import { coefficientCount, fewestParticipants, fields, retained, type Smart } from "./inputs.ts";
import { signalOf, survivalFactor, unitVariance } from "./variance.ts";

const analysed = (study: Smart): number => study.n * retained(study);

/** Those whom the aim's analysis keeps. */
const compared = (study: Smart): number =>
  analysed(study) * (comparedResponse(study) === undefined ? 1 : secondStageShare(study));

/** The study with `test` "auto" settled. The survival bound has power to spare at any size. */
export function settled(study: Smart): Smart {
  if (study.test !== "auto") return study;
  return inForm(study, compared(study) < largeSample && study.outcome !== "survival" ? "t" : "z");
}

/** Under "auto" the recommended analysis has a t test at any size, unless it is the Cox model. */
export const analysisDf = (study: Smart): number | undefined =>
  study.test === "auto" && study.outcome !== "survival" && hasEffect(study)
    ? Math.round(referenceOf(inForm(study, "t"), analysed(study), coefficientCount(study)).test.df)
    : undefined;

function comparison(study: Smart): Comparison | undefined {
  if (!hasEffect(study)) return undefined;
  const { test, effectiveSize } = referenceOf(settled(study), analysed(study), coefficientCount(study));
  const { effect, variance } = signalOf(study);
  return { ...test, effect, information: effectiveSize / variance };
}

function power(given: Smart): number {
  if (given.aim === "pilot") return pilotChance(given, given.n);
  if (hasEffect(given)) return powerOf(ensured(comparison(given)), given);
  const { effectiveSize } = referenceOf(settled(given), analysed(given), coefficientCount(given));
  return screeningChance(given, effectiveSize, unitVariance(given));
}

function failureChance(study: Smart): number | undefined {
  if (study.aim === "pilot" || study.responseRate === undefined || study.outcome === "survival") return undefined;
  if (isPublishedForm(study) || study.redrawEmptyCells) return undefined;
  return smartFailureChance(study, analysed(study), study.outcome === "binary" ? visitMeans(study)[0] : undefined);
}

export function sizes(study: Smart): UnknownSize {
  const [least, most] = [fewestParticipants(study), fields.n.max];
  if (study.aim === "pilot") return pilotSizes(least, most);
  const isLargeSample = study.test === "z" && !study.varianceInflation;
  return {
    kind: "size",
    least,
    most,
    realFrom: isLargeSample ? 1e-9 : (coefficientCount(study) + 1) / retained(study),
  };
}

const sizeNeeded = (study: Smart): number | undefined =>
  smallestSize((n) => power({ ...study, n }), study.power, sizes(study));

const sizing = { key: "n", noun: "participants", power, needed: sizeNeeded };

/** A Wald test of the log odds ratio loses power again as a risk nears 0 or 1, so the search stops at its peak. */
function unknownRisk(study: Smart): UnknownEffect {
  const none = ensured(study.controlRisk);
  const step = study.direction === "decrease" ? -0.05 : 0.05;
  const strength = (treatedRisk: number): number => {
    const { effect, variance } = signalOf({ ...study, treatedRisk });
    return effect ** 2 / variance;
  };
  let odds = logit(none) + step;
  while (Math.abs(odds) < 30 && strength(expit(odds + step)) > strength(expit(odds))) odds += step;
  return { kind: "effect", none, limit: Math.min(1 - 1e-16, expit(odds)) };
}

function unknown(study: Smart, key: string): Unknown {
  const effectKey = (["cells", "difference", "treatedRisk", "hazardRatio"] as const).find((name) => name in study);
  const largerEffect = effectTooSmall(effectKey ?? "effectSize");
  if (key === "n") return { advice: () => largerEffect, ...sizes(study) };
  const { min, max } = fields.hazardRatio;
  const search: UnknownEffect =
    key === "treatedRisk"
      ? unknownRisk(study)
      : key === "hazardRatio"
        ? { kind: "effect", none: 1, limit: study.direction === "increase" ? max : min }
        : unknownEffect(key, study);
  const advice = (): Problem => {
    const needed = sizeNeeded({ ...study, [key]: search.limit });
    return { key: "n", message: `\`n\` is ${study.n}, and must be ${needed ? `at least ${needed}` : "far larger"}.` };
  };
  return { ...search, advice };
}

export type SmartDetails = TestDetails &
  FormDetails & {
    readonly smartFactor?: number;
    readonly sharedStartFactor?: number;
    readonly unitVariance?: number;
    /** Standardised, raw with `cells`, or the log of a ratio. */
    readonly effect?: number;
    readonly scaledVariance?: number;
    readonly events?: number;
    readonly analysedParticipants: number;
  };

function details(study: Smart): object {
  const analysedParticipants = analysed(study);
  const shared = { analysedParticipants, ...(study.aim !== "pilot" && formDetails(study, sizing)) };
  if (!hasEffect(study)) return { ...goalDetails(study, analysedParticipants), ...shared };
  const { effect, variance } = signalOf(study);
  const isSurvival = study.outcome === "survival";
  return {
    smartFactor: isSurvival ? survivalFactor(study) : smartFactor(study),
    ...(study.r2Individual !== undefined && {
      unitVariance: unitVariance(study),
      sharedStartFactor: sharedStartFactor(study),
    }),
    effect,
    scaledVariance: variance,
    ...(isSurvival && { events: analysedParticipants * ensured(study.eventProbability) }),
    ...testDetails(referenceOf(settled(study), analysedParticipants, coefficientCount(study)).test, effect),
    ...(study.responseRate !== undefined && { expectedCellCounts: expectedCellCounts(study, analysedParticipants) }),
    ...shared,
  };
}

function survivalWarnings(study: Smart): Warning[] {
  const bound =
    "This formula is a bound that takes everyone to be randomised again, so the trial usually has more power than it says. Simulate it, or use calibrate for a smaller size.";
  const level = "In a trial this small the weighted Cox test may reject too often. Check by simulation.";
  return [
    { code: "survival-bound", message: bound, key: "outcome" },
    ...(analysed(study) < largeSample ? [{ code: "small-trial", message: level, key: "n" }] : []),
  ];
}

/** "auto" keeps its allowance for the paths' spread in screening, which `settled` would drop. */
const inFormOfItsSize = (study: Smart): Smart =>
  study.test === "auto" ? { ...study, varianceInflation: settled(study).varianceInflation } : study;

function warnings(study: Smart): Warning[] {
  if (study.aim === "pilot") return [];
  return [
    ...(study.outcome === "survival"
      ? survivalWarnings(study)
      : largeSampleWarnings(inFormOfItsSize(study), compared(study), sizing)),
    ...unitSdWarnings(study),
    ...(study.responseRate === undefined ? [] : planWarnings(study, analysed(study), sizing)),
  ];
}

export function formula(study: Smart): Formula<Smart> {
  if (study.cells && study.times) {
    const message = "`cells` with `times` has no formula. Give `n` and simulate the trial, or size it with calibrate.";
    throw new NoFormulaError({ key: "cells", message });
  }
  if (study.cells && (comparedResponse(study) !== undefined || !hasEffect(study))) refuseCellFormula(study, "n");
  return { power, comparison, unknown, failureChance, details, warnings, participants: ({ n }) => n };
}
