import { comparedResponse } from "../../../src/estimators/smart/aims.ts";
import { describeCell } from "../../../src/estimators/smart/names.ts";
import { structures } from "../../../src/estimators/smart/structure.ts";
import { formatNumber, listed } from "../../../src/study/format.ts";
import type { Warning } from "../../../src/study/results.ts";
import { cellChance, responseRateOf, secondStageShare, type SmartPlan } from "./plan.ts";

/** Warnings that follow from the plan and the number of units. `noun` is "clusters" or "participants". */
export function planWarnings(
  plan: SmartPlan & { readonly responseGap?: number; readonly randomisation?: string },
  units: number,
  size: { readonly key: string; readonly noun: string },
): Warning[] {
  const warnings: Warning[] = [];
  const expected = structures[plan.smartType].cells.map((cell) => ({
    cell,
    count: units * cellChance(plan, cell),
  }));
  const sparse = expected.filter(({ count }) => count > 0 && count < 3 - 1e-9);
  if (sparse.length > 0) {
    const paths = listed(sparse.map(({ cell, count }) => `${describeCell(cell)} (${formatNumber(count, 2)})`));
    const remedy = plan.randomisation === "simple" ? 'Setting `randomisation` to "blocked" makes that rarer. ' : "";
    const message = `Fewer than 3 ${size.noun} are expected among ${paths}. A path may stay empty, which biases or defeats the analysis. ${remedy}Check by simulation.`;
    warnings.push({ code: "sparse-cell", message, key: size.key });
  }
  if (comparedResponse(plan) !== undefined && units * secondStageShare(plan) < 20) {
    const kept = formatNumber(units * secondStageShare(plan), 2);
    const message = `The analysis keeps only about ${kept} of the ${size.noun}, so it has few degrees of freedom, and its power is hard to foresee. Check by simulation.`;
    warnings.push({ code: "second-stage-df", message, key: "aim" });
  }
  const smallerArm = units * Math.min(plan.allocation, 1 - plan.allocation);
  if (plan.allocation !== 0.5 && smallerArm < 15 && warnings.length === 0) {
    const message = `Only about ${formatNumber(smallerArm, 2)} ${size.noun} start on one of the treatments, so the test may reject too often and have less power than this. Check by simulation.`;
    warnings.push({ code: "small-trial", message, key: "allocation" });
  }
  if (plan.responseGap && Math.max(responseRateOf(plan, 1), responseRateOf(plan, -1)) > 0.5) {
    const message =
      "The formula ignores `responseGap`, and is optimistic when more than half respond. Check by simulation.";
    warnings.push({ code: "response-gap", message, key: "responseGap" });
  }
  return warnings;
}
