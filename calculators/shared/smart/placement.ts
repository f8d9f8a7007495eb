import {
  comparedRegimes,
  comparedResponse,
  hasEffect,
  isInSecondStageAim,
  sharesFirstTreatment,
} from "../../../src/estimators/smart/aims.ts";
import { cellIndex, structures, type Regime } from "../../../src/estimators/smart/structure.ts";
import { sumOf } from "../../../src/numerics/sums.ts";
import { refuse, show } from "../../../src/study/errors.ts";
import { rawEffect } from "../effect.ts";
import { gapsOf, type BestRegimePlan } from "./best-regime.ts";
import {
  contrastByCell,
  differingShare,
  isWithinArm,
  regimeMean,
  responseShare,
  trueEffect,
  type SmartPlan,
} from "./plan.ts";

/** Cell means that give the regimes these means. A cell that all its arm's regimes share takes their average. */
export function spreadOverCells(plan: SmartPlan, regimeMeans: readonly number[]): number[] {
  const { cells, regimes } = structures[plan.smartType];
  const average = (test: (regime: Regime) => boolean): number =>
    sumOf(regimes, (regime, index) => (test(regime) ? regimeMeans[index] : 0)) / regimes.filter(test).length;
  return cells.map((cell, index) => {
    const arm = average(({ a1 }) => a1 === cell.a1);
    if (cell.a2 === undefined) return arm;
    return arm + (average((regime) => regime.cells.includes(index)) - arm) / responseShare(plan, cell);
  });
}

/** The part of each cell's mean that the study's effect or gaps give, in raw units. */
export function effectByCell(plan: BestRegimePlan): number[] {
  if (hasEffect(plan)) return unitEffectByCell(plan).map((share) => share * rawEffect(plan));
  const { cells, regimes } = structures[plan.smartType];
  if (plan.aim === "pilot") return cells.map(() => 0);
  const gaps = gapsOf(plan);
  const placed = spreadOverCells(plan, gaps);
  if (regimes.some((regime, index) => Math.abs(regimeMean(plan, regime, placed) - gaps[index]) > 1e-6)) {
    refuse(
      "regimeGaps",
      `\`regimeGaps\` is ${show(gaps)}, which no trial can have. Responders and non-responders are different people, so within each arm the first and fourth gaps must sum to the second and third.`,
    );
  }
  return placed.map((gap) => -gap * (plan.sd ?? 1));
}

/** Cell means that give the aim an effect of 1, and change nothing that the aim does not compare. */
export function unitEffectByCell(plan: SmartPlan): number[] {
  const { cells } = structures[plan.smartType];
  if (comparedResponse(plan) !== undefined) {
    return cells.map((cell) => (isInSecondStageAim(plan, cell) ? (cell.a2 ?? 0) / 2 : 0));
  }
  if (sharesFirstTreatment(plan)) return contrastByCell(plan).map((sign) => sign / (2 * differingShare(plan)));
  const favoured = plan.aim === "first-stage" ? 1 : comparedRegimes(plan)[0].a1;
  return cells.map((cell) => Number(cell.a1 === favoured));
}

/** Cell means with the aim's effect taken out. */
export function withoutEffect(plan: SmartPlan, means: readonly number[]): number[] {
  if (!hasEffect(plan)) {
    const regimeMeans = structures[plan.smartType].regimes.map((regime) => regimeMean(plan, regime, means));
    return spreadOverCells(plan, regimeMeans).map((part, cell) => means[cell] - part);
  }
  const placed = unitEffectByCell(plan);
  if (!isWithinArm(plan)) {
    const effect = trueEffect(plan, means);
    return means.map((mean, cell) => mean - effect * placed[cell]);
  }
  return structures[plan.smartType].cells.map(({ a1, response, a2 }, cell) =>
    a2 === undefined || placed[cell] === 0
      ? means[cell]
      : (means[cell] + means[cellIndex(plan.smartType, a1, response, -a2)]) / 2,
  );
}
