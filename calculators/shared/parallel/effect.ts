// The effect of each kind of outcome, its value under the null hypothesis, and the search for one that is detectable.
import type { ByArm } from "../../../src/models/glm/restricted-risks.ts";
import { minimiseBetween } from "../../../src/numerics/minimise.ts";
import { normalCdf } from "../../../src/numerics/distributions.ts";
import { refuse, unlessRefused, type Problem } from "../../../src/study/errors.ts";
import { formatInput } from "../../../src/study/format.ts";
import type { Warning } from "../../../src/study/results.ts";
import { ensured } from "../../../src/study/validate.ts";
import type { Randomisation } from "../../../src/trial/keys.ts";
import { allocationBlock, armSizes, treatedShare } from "../arms.ts";
import { checkBlocks, harmonicSize } from "../randomisation.ts";
import { rawEffect, unitSdWarnings } from "../effect.ts";
import { criticalValue, testDetails, type Comparison, type PowerTest, type TestDetails } from "../../core/power.ts";
import type { UnknownEffect } from "../../core/solver.ts";
import { effectTooSmall, solve } from "../../core/solver.ts";
import { outcomeFields, solvableEffects, type Parallel } from "./inputs.ts";

export const isRatio = ({ outcome }: Parallel): boolean => outcome === "count" || outcome === "survival";

/** Each arm's mean, risk, rate or hazard. A continuous outcome's control mean is 0. */
export function armLevels(study: Parallel): ByArm {
  if (study.outcome === "continuous") return [0, rawEffect(study)];
  if (study.outcome === "binary") return [ensured(study.controlRisk), ensured(study.treatedRisk)];
  if (study.outcome === "count") return [ensured(study.controlRate), ensured(study.treatedRate)];
  // A hazard that changes over time is stood for by one value of it, since only the ratio is then read.
  const hazard = study.controlRate ?? study.controlHazards?.at(-1)?.rate ?? Math.LN2 / ensured(study.controlMedian);
  return [hazard, hazard * ensured(study.hazardRatio)];
}

/** The same, with the treated arm at the null. */
export function nullLevels(study: Parallel): ByArm {
  const [control] = armLevels(study);
  return [control, isRatio(study) ? control * (study.margin ?? 1) : control + (study.margin ?? 0)];
}

/** The effect less its null value, on the log scale for a ratio. Rounding error counts as no distance. */
export function distanceFromNull(study: Parallel): number {
  const [[, treated], [, atNull]] = [armLevels(study), nullLevels(study)];
  if (Math.abs(treated - atNull) <= 1e-13 * Math.abs(treated)) return 0;
  return isRatio(study) ? Math.log(treated / atNull) : treated - atNull;
}

/** Whole arms for a whole total. The solver also tries the totals in between. */
export function armsOfTotal(total: number, allocation: number): ByArm {
  const treated = Number.isInteger(total) ? armSizes(total, allocation).treated : total * treatedShare(allocation);
  return [total - treated, treated];
}

/** The arms' sizes as the variance feels them. Each unit gives data with the chance `kept`. */
export function effectiveArms(study: Randomisation, [control, treated]: ByArm, kept = 1): ByArm {
  const sizeOf = (arm: number): number =>
    study.randomisation === "simple" ? harmonicSize(arm * kept, (kept * arm) / (control + treated)) : arm * kept;
  return [sizeOf(control), sizeOf(treated)];
}

/** The same for clusters. Even in blocks, an arm's count is left to chance once whole clusters can be lost. */
export function effectiveClusters(study: Randomisation, arms: ByArm, kept: number): ByArm {
  if (study.randomisation === "simple" || kept === 1) return effectiveArms(study, arms, kept);
  return [harmonicSize(arms[0] * kept, kept), harmonicSize(arms[1] * kept, kept)];
}

export const effectKey = (study: Parallel): string =>
  study.difference === undefined ? solvableEffects({ outcome: study.outcome })[0] : "difference";

export const largerEffect = (study: Parallel): Problem => effectTooSmall(effectKey(study));

export const powerTest = ({ alpha, sides, margin }: Parallel, df: number): PowerTest => ({
  alpha,
  sides,
  df,
  farTail: margin === undefined,
  t: "noncentral",
});

/** The estimate that lies this far from the null, toward the assumed effect: a difference, or a ratio. */
export function estimateAt(study: Parallel, distance: number): number {
  const toward = distanceFromNull(study) < 0 ? -distance : distance;
  return isRatio(study) ? (study.margin ?? 1) * Math.exp(toward) : (study.margin ?? 0) + toward;
}

/**
 * The estimate that would be just significant. For risks and rates the variance moves with it, so `statisticAt` gives
 * the test's statistic at any treated value.
 */
export function criticalEffect(
  study: Parallel,
  test: Comparison,
  statisticAt: (changes: Partial<Parallel>) => number,
): number | undefined {
  const critical = criticalValue({ ...study, df: test.df });
  if (study.outcome === "continuous" || study.outcome === "survival")
    return estimateAt(study, critical / Math.sqrt(test.testInformation ?? test.information));
  const key = effectKey(study);
  const at = (value: number): number => statisticAt({ [key]: value });
  const search = searchForEffect(
    { ...study, direction: distanceFromNull(study) < 0 ? "decrease" : "increase" },
    key,
    at,
  );
  const treated = unlessRefused(() => solve(key, (value) => normalCdf(at(value) - critical), 0.5, search).value);
  const [control] = armLevels(study);
  return typeof treated !== "number" ? undefined : isRatio(study) ? treated / control : treated - control;
}

/** A test against a margin rejects on one side, even when its level is that of a two-sided test. */
export const describeTest = (study: Parallel, df: number): TestDetails =>
  testDetails({ ...powerTest(study, df), ...(study.margin !== undefined && { sides: 1 }) }, distanceFromNull(study));

/** `signalAt` is the effect in standard errors at a value of the key. */
export function searchForEffect(study: Parallel, key: string, signalAt: (value: number) => number): UnknownEffect {
  const { margin, sd = 1 } = study;
  const isDown = study.direction === "decrease";
  const between = (none: number, lowest: number, highest: number): UnknownEffect => ({
    kind: "effect",
    none,
    limit: isDown ? lowest : highest,
  });
  const { effectSize, difference, hazardRatio, treatedRate } = outcomeFields;
  if (key === "effectSize") return between((margin ?? 0) / sd, effectSize.min, effectSize.max);
  if (key === "difference") {
    const reach = Math.min(difference.max, Math.abs(margin ?? 0) + effectSize.max * sd);
    return between(margin ?? 0, -reach, reach);
  }
  if (key === "treatedRisk") return between(ensured(study.controlRisk) + (margin ?? 0), 1e-12, 1 - 1e-12);
  if (key === "hazardRatio") return between(margin ?? 1, hazardRatio.min, hazardRatio.max);
  const none = ensured(study.controlRate) * (margin ?? 1);
  // A log ratio's variance grows without bound as a rate falls, so the search must end where the power peaks.
  const peak = minimiseBetween((log) => -signalAt(Math.exp(log)), Math.log(treatedRate.min), Math.log(none), 1e-6);
  return between(none, Math.max(treatedRate.min, Math.exp(peak.at)), treatedRate.max);
}

function checkMargin(study: Parallel): void {
  const { margin, controlRisk } = study;
  if (margin === undefined) return;
  if (isRatio(study) && !(margin >= 0.001 && margin <= 1000)) {
    refuse("margin", `\`margin\` is ${margin}, but for this outcome must be a ratio from 0.001 to 1,000, such as 1.3.`);
  }
  if (controlRisk !== undefined && !(controlRisk + margin > 1e-12 && controlRisk + margin < 1 - 1e-12)) {
    const range = `above ${formatInput(-controlRisk)} and below ${formatInput(1 - controlRisk)}`;
    refuse("margin", `\`margin\` is ${margin}, but must be a difference in risk ${range}, given \`controlRisk\`.`);
  }
}

export function checkOutcome(study: Parallel & Randomisation): void {
  checkBlocks(study, allocationBlock(study.allocation));
  checkMargin(study);
  if (study.followUp === 0 && study.accrualTime === 0 && study.solveFor !== "followUp") {
    refuse("followUp", "`followUp` is 0, but must be above 0 when `accrualTime` is 0, or nobody is observed.");
  }
  const isSizing = study.solveFor !== "power" && !solvableEffects({ outcome: study.outcome }).includes(study.solveFor);
  if (!isSizing || distanceFromNull(study) !== 0) return;
  const key = effectKey(study);
  if (study.margin !== undefined) {
    refuse(
      "margin",
      `\`margin\` is ${study.margin}, the very effect that \`${key}\` gives, so no size has power. The two must differ.`,
    );
  }
  refuse(
    key,
    `\`${key}\` gives no difference between the arms, so no size has power. Give the effect to detect, or a \`margin\` to show non-inferiority.`,
  );
}

export function effectWarnings(study: Parallel): Warning[] {
  const found = unitSdWarnings(study);
  const [[control, treated], [, atNull]] = [armLevels(study), nullLevels(study)];
  if ((treated - atNull) * (control - atNull) < 0) {
    const message =
      "The assumed effect lies beyond `margin`, so this tests whether the arms differ by more than the margin. For non-inferiority, put the margin on the worse side of both no effect and the assumed one.";
    found.push({ code: "effect-beyond-margin", message, key: "margin" });
  }
  return found;
}
