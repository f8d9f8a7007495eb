import type { Analysis } from "../../src/study/results.ts";
import { hasCovariate, type Noncompliance } from "./inputs.ts";

/** The sensible analyses by their labels, the recommended one first. */
export function analysesOf(study: Noncompliance): Record<string, Analysis> {
  const { scenario, estimand } = study;
  if (scenario === "dharmarajan-3") {
    const overlap = { method: "iv-rmst", weights: "overlap", censoringModel: "cox" };
    return {
      "Overlap weights": overlap,
      "Matching weights": { ...overlap, weights: "matching" },
      "Inverse weights": { ...overlap, weights: "inverse" },
      "As treated": { ...overlap, naive: true },
    };
  }
  const method = estimand === "rmst" ? "iv-rmst" : "iv-survival";
  const asTreated = { "As treated": { method, ...(estimand === "rmst" ? { naive: true } : { estimator: "naive" }) } };
  const unadjusted: Record<string, Analysis> = hasCovariate(study)
    ? { "Complier effect, unadjusted": { method, covariates: [] } }
    : {};
  if (!scenario)
    return {
      "Complier effect": { method },
      ...unadjusted,
      "Intention to treat": { method, term: "itt" },
      ...asTreated,
    };
  const hazard = { "Doubly robust, by hazards": { method, estimator: "hazard" } };
  const indicator = { "Doubly robust, by who is uncensored": { method, estimator: "indicator" } };
  if (/\d$/.test(scenario)) return { ...hazard, ...indicator, ...asTreated };
  // In these scenarios a censored time is the event's own time, which the hazard estimator cannot allow for.
  return {
    ...indicator,
    "Regression alone": { method, estimator: "plugin", resamples: 0 },
    "Weighting alone": { method, estimator: "ipw", resamples: 0 },
  };
}
