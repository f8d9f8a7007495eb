import { comparedResponse, hasEffect } from "../../src/estimators/smart/aims.ts";
import { expit, logit } from "../../src/models/links.ts";
import { NoFormulaError, type Problem } from "../../src/study/errors.ts";
import { formatChance, formatInput } from "../../src/study/format.ts";
import type { Warning } from "../../src/study/results.ts";
import { ensured } from "../../src/study/validate.ts";
import type { Formula } from "../design.ts";
import { unitSdWarnings, unknownEffect } from "../effect.ts";
import { testDetails, waldPower, type PowerTest, type TestDetails } from "../power.ts";
import { bestRegimePower } from "../smart-core/best-regime.ts";
import { goalDetails, refuseCellFormula } from "../smart-core/goals.ts";
import { pilotChance, pilotSizes } from "../smart-core/pilot.ts";
import { expectedCellCounts, secondStageShare, sharedStartFactor, smartFactor } from "../smart-core/plan.ts";
import { screeningWarnings } from "../smart-core/screening-check.ts";
import { planWarnings } from "../smart-core/warnings.ts";
import { smallestSize, type Unknown, type UnknownEffect, type UnknownSize } from "../solver.ts";
import { coefficientCount, fewestParticipants, fields, retained, type Smart } from "./inputs.ts";
import { signalOf, survivalFactor, unitVariance } from "./variance.ts";

const analysed = (study: Smart): number => study.n * retained(study);

function testOf(study: Smart): PowerTest {
  const df = study.test === "z" ? Infinity : (study.df ?? analysed(study) - coefficientCount(study));
  return { alpha: study.alpha, sides: study.sides, df, farTail: false, t: "noncentral" };
}

function power(study: Smart): number {
  if (study.aim === "pilot") return pilotChance(study, study.n);
  if (study.aim === "best-regime") return bestRegimePower(study, analysed(study) / unitVariance(study));
  const { effect, variance } = signalOf(study);
  const divisor = analysed(study) - (study.varianceInflation ? coefficientCount(study) : 0);
  return waldPower(effect / Math.sqrt(variance / divisor), testOf(study));
}

export function sizes(study: Smart): UnknownSize {
  const [least, most] = [fewestParticipants(study), fields.n.max];
  if (study.aim === "pilot") return pilotSizes(least, most);
  const isLargeSample = !hasEffect(study) || (study.test === "z" && !study.varianceInflation);
  return {
    kind: "size",
    least,
    most,
    realFrom: isLargeSample ? 1e-9 : (coefficientCount(study) + 1) / retained(study),
  };
}

const sizeNeeded = (study: Smart): number | undefined =>
  smallestSize((n) => power({ ...study, n }), study.power, sizes(study));

const withTest = (study: Smart, test: "z" | "t"): Smart => ({
  ...study,
  test,
  df: undefined,
  varianceInflation: test === "t",
});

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
  const named = effectKey ?? "effectSize";
  const largerEffect = { key: named, message: `The effect that \`${named}\` gives is too small to detect.` };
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

export type SmartDetails = TestDetails & {
  readonly smartFactor?: number;
  readonly sharedStartFactor?: number;
  readonly unitVariance?: number;
  /** Standardised, raw with `cells`, or the log of a ratio. */
  readonly effect?: number;
  readonly effectVariance?: number;
  readonly events?: number;
  readonly analysedParticipants: number;
  readonly largeSampleSize?: number;
  readonly smallSampleSize?: number;
};

function details(study: Smart): object {
  const analysedParticipants = analysed(study);
  if (!hasEffect(study)) return { ...goalDetails(study, analysedParticipants), analysedParticipants };
  const { effect, variance } = signalOf(study);
  const isSurvival = study.outcome === "survival";
  return {
    smartFactor: isSurvival ? survivalFactor(study) : smartFactor(study),
    ...(study.r2Individual !== undefined && {
      unitVariance: unitVariance(study),
      sharedStartFactor: sharedStartFactor(study),
    }),
    effect,
    effectVariance: variance,
    ...(isSurvival && { events: analysedParticipants * ensured(study.eventProbability) }),
    ...testDetails(testOf(study), effect),
    ...(study.responseRate !== undefined && { expectedCellCounts: expectedCellCounts(study, analysedParticipants) }),
    analysedParticipants,
    ...(study.solveFor === "n" && {
      largeSampleSize: sizeNeeded(withTest(study, "z")),
      smallSampleSize: sizeNeeded(withTest(study, "t")),
    }),
  };
}

/** Those whom the aim's analysis keeps. */
const compared = (study: Smart): number =>
  analysed(study) * (comparedResponse(study) === undefined ? 1 : secondStageShare(study));

function smallTrialWarnings(study: Smart): Warning[] {
  if (study.times || study.outcome === "survival") {
    if (analysed(study) >= (study.times ? 300 : 200)) return [];
    const remedy = study.times ? ', with `variance` "md" and `test` "t" in the analysis' : "";
    const message = `In a trial this small the usual analysis, a plain sandwich with a z test, may reject too often. Check by simulation${remedy}.`;
    return [{ code: "small-sample-level", message, key: "n" }];
  }
  const small = withTest(study, "t");
  if (study.varianceInflation || (analysed(study) >= 100 && power(study) - power(small) < 0.015)) return [];
  const needed = sizeNeeded(small);
  const remedy =
    needed === undefined || needed <= study.n ? "" : `, and the target needs ${formatInput(needed)} participants`;
  const message = `In a trial this small, the large-sample formula overstates the power of a test that holds its level. The small-sample formula (\`test\` "t") gives ${formatChance(power(small))}${remedy}.`;
  return [{ code: "large-sample-formula", message, key: "test" }];
}

function warnings(study: Smart): Warning[] {
  if (study.aim === "pilot") return [];
  const size = { key: "n", count: analysed(study), noun: "participants" };
  const found = [
    ...(hasEffect(study)
      ? smallTrialWarnings(study)
      : screeningWarnings(study, {
          ...size,
          retained: retained(study),
          variance: unitVariance(study),
          coefficients: coefficientCount(study),
        })),
    ...unitSdWarnings(study),
    ...(study.responseRate === undefined ? [] : planWarnings(study, size)),
  ].filter(({ code }) => code !== "second-stage-df" || compared(study) < 100);
  if (study.outcome === "survival") {
    const message =
      "This formula is a bound that takes everyone to be randomised again, so the trial usually has more power than it says. Simulate it, or use calibrate for a smaller size.";
    found.unshift({ code: "survival-bound", message, key: "outcome" });
  }
  return found;
}

export function formula(study: Smart): Formula<Smart> {
  if (study.cells && study.times) {
    const message = "`cells` with `times` has no formula. Give `n` and simulate the trial, or size it with calibrate.";
    throw new NoFormulaError({ key: "cells", message });
  }
  if (study.cells && (comparedResponse(study) !== undefined || !hasEffect(study))) refuseCellFormula(study, "n");
  return { power, unknown, details, warnings, participants: ({ n }) => n };
}
