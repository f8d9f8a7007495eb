// The variance of a log hazard ratio between two regimes that start differently: N·Var = (K₁ + K₀)/P.
import { comparedRegimes } from "../../src/estimators/smart/aims.ts";
import { structureOf } from "../../src/estimators/smart/structure.ts";
import { sumOf } from "../../src/numerics/sums.ts";
import { ensured } from "../../src/study/validate.ts";
import { weightedMoment } from "../shared/smart/plan.ts";
import type { Signal } from "../shared/smart/variance.ts";
import type { Smart } from "./inputs.ts";

/**
 * K₁ + K₀. Li and Murphy's bound takes everyone to follow their regime's least likely path. With weights that change
 * at response, the share f of events that come before it weigh only 1/π.
 */
export function survivalFactor(study: Smart): number {
  const [{ cells }, regimes] = [structureOf(study), comparedRegimes(study)];
  if (study.bound !== "sharp")
    return sumOf(regimes, (regime) => Math.max(...regime.cells.map((at) => cells[at].weight)));
  const p = ensured(study.eventProbability);
  const f = (1 - (1 - p) ** ensured(study.decisionTime)) / p;
  return sumOf(
    regimes,
    (regime) => f / regime.first.chance + (1 - f) * weightedMoment(study, (at) => Number(regime.cells.includes(at))),
  );
}

export const survivalSignal = (study: Smart): Signal => ({
  effect: Math.log(ensured(study.hazardRatio)),
  variance: survivalFactor(study) / ensured(study.eventProbability),
});
