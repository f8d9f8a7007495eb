// Where a detectable effect is sought: from no effect outward, or from a margin towards no effect and past it.
import { expit, logit } from "../../../src/models/glm/links.ts";
import { outcomeKeys } from "../../../src/study/outcome-keys.ts";
import { ensured } from "../../../src/study/validate.ts";
import type { UnknownEffect } from "../../core/solver.ts";
import { unknownEffect } from "../effect.ts";
import { areRisks, cellMeans } from "./placement.ts";
import type { SmartTrial } from "./study.ts";
import type { Signal } from "./variance.ts";

/** A Wald test of the log odds ratio loses power again as a risk nears 0 or 1, so the search stops at its peak. */
function riskSearch<S extends SmartTrial>(study: S, margin: number, signalOf: (study: S) => Signal): UnknownEffect {
  const none = ensured(study.controlRisk) + margin;
  const step = (study.direction ? study.direction === "decrease" : margin > 0) ? -0.05 : 0.05;
  function strength(odds: number): number {
    const tried = { ...study, treatedRisk: expit(odds) };
    if (!areRisks(cellMeans(tried))) return 0;
    const { effect, variance } = signalOf(tried);
    return (effect - margin) ** 2 / variance;
  }
  let odds = logit(none) + step;
  while (Math.abs(odds) < 30 && strength(odds + step) > strength(odds)) odds += step;
  return { kind: "effect", none, limit: Math.min(1 - 1e-16, expit(odds)) };
}

export function effectSearch<S extends SmartTrial>(
  study: S,
  key: string,
  signalOf: (study: S) => Signal,
): UnknownEffect {
  const margin = typeof study.margin === "number" ? study.margin : undefined;
  if (key === "treatedRisk") return riskSearch(study, margin ?? 0, signalOf);
  if (key === "hazardRatio") {
    const [none, { min, max }] = [margin ?? 1, outcomeKeys.hazardRatio];
    return { kind: "effect", none, limit: (study.direction ? study.direction === "increase" : none < 1) ? max : min };
  }
  const none = (margin ?? 0) / (key === "effectSize" ? (study.sd ?? 1) : 1);
  return { kind: "effect", none, limit: (none > 0 ? -1 : 1) * unknownEffect(key, study).limit };
}
