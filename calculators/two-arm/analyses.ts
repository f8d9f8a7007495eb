import type { Analysis } from "../../src/study/results.ts";
import { hasStrata } from "../../src/trial/strata.ts";
import { isPaired } from "../shared/parallel/strata.ts";
import { isGrouped } from "./groups.ts";
import { isAdjusted, type TwoArm } from "./inputs.ts";

/** The generated columns that an analysis adjusts for unless it says otherwise. */
export const covariatesOf = (study: TwoArm): string[] => (isAdjusted(study) ? [study.baseline ? "baseline" : "x"] : []);

function plainAnalyses(study: TwoArm): Record<string, Analysis> {
  const score = { "Score test of the risk difference": { method: "proportions" } };
  if (study.formula === "fisher") return { "Fisher's exact test": { method: "fisher" }, ...score };
  if (study.formula === "continuity-corrected")
    return { "Score test, with Yates's correction": { method: "proportions", continuity: true }, ...score };
  if (study.outcome === "binary") return score;
  if (study.outcome === "survival") {
    const [logRank, cox] = [{ "Log-rank test": { method: "log-rank" } }, { "Cox model": { method: "cox" } }];
    if (study.formula === "rmst") return { "Restricted mean survival": { method: "rmst" }, ...logRank };
    return study.formula === "schoenfeld" ? { ...cox, ...logRank } : { ...logRank, ...cox };
  }
  if (study.outcome === "count") {
    return {
      "Negative binomial, z": { method: "negative-binomial" },
      "Negative binomial, t": { method: "negative-binomial", test: "t" },
      ...(study.margin === undefined && { "Welch's t test": { method: "linear", variance: "welch" } }),
    };
  }
  const adjusted = isAdjusted(study) ? ", adjusted" : "";
  const pooled = { [`Pooled t test${adjusted}`]: { method: "linear" } };
  const welch = { [`Welch's t test${adjusted}`]: { method: "linear", variance: "welch" } };
  return {
    ...(study.treatedSd === undefined ? { ...pooled, ...welch } : { ...welch, ...pooled }),
    ...(adjusted && { "Welch's t test, unadjusted": { method: "linear", variance: "welch", covariates: [] } }),
  };
}

/** The sensible analyses by their labels, the recommended one first. */
export function analysesOf(study: TwoArm): Record<string, Analysis> {
  const plain = plainAnalyses(study);
  const [label, first] = Object.entries(plain)[0];
  const all = {
    ...(isGrouped(study) && { "t test of the groups' means": { method: "group-t" } }),
    ...(isPaired(study) && { "Paired t test": { method: "paired-t" } }),
    ...(hasStrata(study) &&
      !["rmst", "fisher"].includes(first.method) && { [`${label}, in strata`]: { ...first, strata: "stratum" } }),
    ...plain,
  };
  const asked = {
    ...(study.baseline === "change" && { outcome: "change" }),
    ...(study.aim === "subgroups" && { subgroup: "subgroup", term: "interaction" }),
  };
  return Object.fromEntries(Object.entries(all).map(([name, analysis]) => [name, { ...analysis, ...asked }]));
}
