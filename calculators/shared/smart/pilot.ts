// A pilot that puts enough units on every path (Kim, Ionides and Almirall, 2016).
import { structures } from "../../../src/estimators/smart/structure.ts";

import { refuse, show } from "../../../src/study/errors.ts";
import { ensured } from "../../../src/study/validate.ts";
import type { UnknownSize } from "../../core/solver.ts";
import { fewerThan } from "../failures.ts";
import { responseRateOf, type SmartPlan } from "./plan.ts";

export interface PilotPlan extends SmartPlan {
  readonly minPerCell?: number;
}

/** With both randomisations blocked, only the number who respond in each arm is left to chance. */
export function pilotChance(plan: PilotPlan, units: number): number {
  const arm = Math.floor(units / 2);
  const [first, second] = ([1, -1] as const).map((a1) => {
    const [rest, responders] = [0, 1].map(
      (response) =>
        ensured(plan.minPerCell) *
        structures[plan.smartType].cells.filter((cell) => cell.a1 === a1 && cell.response === response).length,
    );
    if (arm < rest + responders) return 0;
    const rate = responseRateOf(plan, a1);
    return Math.max(0, 1 - fewerThan(responders, arm, rate) - fewerThan(rest, arm, 1 - rate));
  });
  return first * second;
}

export const pilotSizes = (least: number, most: number): UnknownSize => ({
  kind: "size",
  least: least + (least % 2),
  most,
  step: 2,
  advice: () => ({ key: "responseRate", message: "`responseRate` is too near 0 or 1 to fill every path." }),
});

/** `size` is absent while it is solved for. */
export function checkPilot(plan: PilotPlan, sizeKey: string, size?: number): void {
  for (const key of ["allocation", "secondAllocation"] as const) {
    if (plan[key] !== 0.5) refuse(key, `\`${key}\` is ${plan[key]}, but must be 0.5 when \`aim\` is "pilot".`);
  }
  if (responseRateOf(plan, 1) === 0 || responseRateOf(plan, -1) === 0) {
    refuse("responseRate", `\`responseRate\` is ${show(plan.responseRate)}, but must be above 0 to fill every path.`);
  }
  if (size !== undefined && size % 2 === 1) {
    refuse(
      sizeKey,
      `\`${sizeKey}\` is ${size}, but must be even when \`aim\` is "pilot", as half start on each treatment.`,
    );
  }
}
