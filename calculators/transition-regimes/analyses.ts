import { samplerOf, samplerSeconds } from "../../src/estimators/transition-regimes/sampler-keys.ts";
import { formatNumber } from "../../src/study/format.ts";
import type { Analysis, Warning } from "../../src/study/results.ts";
import type { TransitionRegimes } from "./inputs.ts";
import { modelOf } from "./model.ts";

export const methodOf = ({ scenario }: TransitionRegimes): string =>
  scenario === "xu-2" ? "log-survival-effect" : "transition-regimes";

export function analysesOf(study: TransitionRegimes): Record<string, Analysis> {
  const method = methodOf(study);
  if (study.scenario === "xu-2") {
    return {
      "DDP-GP": { method },
      Regression: { method, estimator: "regression" },
      Weighting: { method, estimator: "normalized-ipw" },
      "Augmented weighting": { method, estimator: "aipw" },
    };
  }
  const isRandomized = modelOf(study).assignment === "randomized";
  return {
    ...(isRandomized && { "Known weights": { method } }),
    "Estimated weights": { method, propensityModel: "logistic" },
    "Augmented weighting": { method, estimator: "aipw" },
    "Lognormal regressions": { method, estimator: "lognormal", resamples: 50 },
  };
}

/** What the sampler will cost, if the study runs it. */
export function samplerCost(study: TransitionRegimes): Warning[] {
  const sampled = Object.values(study.analyses ?? { primary: { method: methodOf(study) } }).filter(
    ({ method, estimator }: Analysis) =>
      estimator === "ddp-gp" || (estimator === undefined && method === "log-survival-effect"),
  );
  // Two regressions hold every patient, and the later ones add about a quarter to those.
  const regressions = study.scenario === "xu-2" ? 1 : 2.5;
  const seconds = sampled.reduce(
    (total, analysis) => total + regressions * samplerSeconds(study.n, samplerOf(analysis)),
    0,
  );
  if (!(seconds > 0)) return [];
  const message = `DDP-GP takes roughly ${formatNumber(seconds, 1)} s for each trial of this size. 2,000 trials with the effect and 2,000 without take about ${formatNumber((4000 * seconds) / 3600, 1)} h of one core.`;
  return [{ code: "slow-analysis", key: "analyses", message }];
}
