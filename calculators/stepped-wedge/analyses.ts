// The analyses that go with a study.
import type { Analysis } from "../../src/study/results.ts";
import { comparesArms, isEstimable, withSomeSize } from "./checks.ts";
import type { Wedge } from "./inputs.ts";
import { hasFractions, isOneWay } from "./layout.ts";
import { groupsOf } from "./plan.ts";

export const [mixed, gee, ancova, permutation] = ["mixed", "gee", "ancova", "permutation"].map(
  (name) => `stepped-wedge-${name}`,
);

// With its correlations left free, the GEE fails in up to 4 trials in 10 where clusters are few and unequal.
const boundedGee = { method: gee, nonNegativeIcc: true };

export const recommendedAnalysis = ({ scenario, formula }: Wedge): Analysis =>
  scenario || formula === "ancova" ? { method: ancova } : formula === "marginal" ? boundedGee : { method: mixed };

export function analysesToCompare(given: Wedge): Record<string, Analysis> {
  if (given.scenario) {
    return Object.fromEntries([
      ...["III", "I", "II", "IV"].map((model) => [`ANCOVA ${model}`, { method: ancova, model }]),
      ["Unadjusted", { method: ancova, model: "unadjusted" }],
    ]) as Record<string, Analysis>;
  }
  const study = withSomeSize(given);
  const groups = groupsOf(study);
  const rows = groups.map(({ row }) => row);
  const hasRollout = comparesArms(rows) && !hasFractions(rows);
  const isComplete = rows.every((row) => !row.includes(null));
  const hasExposures = isOneWay(rows) && isEstimable({ ...study, effectModel: "exposure-time" }, groups);
  const isImmediate = study.effectModel !== "exposure-time";
  const withinPeriods = hasRollout && {
    "Within periods (ANCOVA)": { method: ancova },
    "Within periods, bias-corrected": { method: ancova, variance: "md" },
    ...(isComplete && { "Permutation test": { method: permutation, permutations: 199 } }),
  };
  const linear = {
    "Mixed model": { method: mixed },
    ...(!study.effectSd && { "Mixed model, bias-corrected sandwich": { method: mixed, variance: "md" } }),
    "Mixed model, exchangeable (Hussey and Hughes)": { method: mixed, correlation: "exchangeable" },
    ...(isImmediate &&
      hasExposures && { "Mixed model, effect by exposure time": { method: mixed, effectModel: "exposure-time" } }),
  };
  if (study.formula === "ancova") return { ...withinPeriods, "Mixed model": linear["Mixed model"] };
  if (study.formula === "gls" || !isImmediate) return { ...linear, ...withinPeriods };
  return {
    "GEE, Kauermann–Carroll": boundedGee,
    "GEE, Mancl–DeRouen": { ...boundedGee, variance: "md" },
    "GEE, free correlations (Li)": { method: gee },
    "GEE, independence": { method: gee, correlation: "independence" },
    "Linear mixed model": linear["Mixed model"],
    ...withinPeriods,
  };
}
