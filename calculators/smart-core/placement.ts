import {
  comparedRegimes,
  comparedResponse,
  isInSecondStageAim,
  sharesFirstTreatment,
} from "../../src/estimators/smart/aims.ts";
import { cellIndex, structures } from "../../src/estimators/smart/structure.ts";
import { contrastByCell, differingShare, isWithinArm, trueEffect, type SmartPlan } from "./plan.ts";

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
