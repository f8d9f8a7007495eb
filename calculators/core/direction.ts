import type { Draft } from "../../src/study/fields.ts";
import type { Study, Warning } from "../../src/study/results.ts";

/** A study drops `direction` unless an effect is solved for. If it contradicts the effect, its author should know. */
export function directionWarnings({ direction }: Draft, study: Study): Warning[] {
  if (direction === undefined || study.direction !== undefined) return [];
  const { effectSize, difference, treatedRisk, controlRisk, treatedRate, controlRate, hazardRatio } =
    study as Draft as Record<string, number>;
  const effects = [effectSize, difference, treatedRisk - controlRisk, treatedRate - controlRate, hazardRatio - 1];
  const effect = effects.find(Number.isFinite) ?? 0;
  if (effect === 0 || effect > 0 === (direction === "increase")) return [];
  const message = `\`direction\` is "${String(direction)}", but the effect given is ${effect > 0 ? "an increase" : "a decrease"}. The direction was ignored, and the answer is for the effect as given. Check its sign.`;
  return [{ code: "direction-ignored", message, key: "direction" }];
}
