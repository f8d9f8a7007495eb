import { trueEffect, type SmartPlan } from "../../../calculators/smart-core/plan.ts";
import type { Question } from "../../../src/estimators/smart/aims.ts";
import type { Draft } from "../../../src/study/fields.ts";
import type { World } from "../generator.ts";

/** The keys that a SMART's analyses take from its study. `test` and `df` concern the formula alone. */
export function inheritedPlan({ smartType, aim, compare, allocation, secondAllocation }: SmartPlan): Draft {
  return { smartType, aim, compare, allocation, secondAllocation };
}

/** An analysis may ask another question than its study does, and then the null world may not be null for it. */
export function contrastTarget(
  plan: SmartPlan,
  { aim, compare }: Question,
  cellMeans: Readonly<Record<World, readonly number[]>>,
): { truth: number; hasNull: boolean } {
  const asked = { ...plan, aim, compare };
  const scale = Math.max(...cellMeans.effect.map(Math.abs));
  return {
    truth: trueEffect(asked, cellMeans.effect),
    hasNull: Math.abs(trueEffect(asked, cellMeans.null)) <= 1e-12 * scale,
  };
}
