import type { Analysis } from "../../src/study/results.ts";
import type { TwoArm } from "./inputs.ts";

/** The sensible analyses by their labels, the recommended one first. */
export function analysesOf(study: TwoArm): Record<string, Analysis> {
  if (study.outcome === "binary") return { "Score test of the risk difference": { method: "proportions" } };
  if (study.outcome === "survival") {
    const [logRank, cox] = [{ "Log-rank test": { method: "log-rank" } }, { "Cox model": { method: "cox" } }];
    return study.formula === "schoenfeld" ? { ...cox, ...logRank } : { ...logRank, ...cox };
  }
  if (study.outcome === "count") {
    return {
      "Negative binomial, z": { method: "negative-binomial" },
      "Negative binomial, t": { method: "negative-binomial", test: "t" },
      ...(study.margin === undefined && { "Welch's t test": { method: "linear", variance: "welch" } }),
    };
  }
  const adjusted = study.r2Individual ? ", adjusted" : "";
  const pooled = { [`Pooled t test${adjusted}`]: { method: "linear" } };
  const welch = { [`Welch's t test${adjusted}`]: { method: "linear", variance: "welch" } };
  return {
    ...(study.treatedSd === undefined ? { ...pooled, ...welch } : { ...welch, ...pooled }),
    ...(adjusted && { "Welch's t test, unadjusted": { method: "linear", variance: "welch", covariates: [] } }),
  };
}
