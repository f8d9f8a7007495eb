import type { Analysis } from "../../src/study/results.ts";
import type { QolSurvival } from "./inputs.ts";

export const covariatesOf = ({ scenario }: QolSurvival): string[] => (scenario ? ["baseline", "x2"] : ["baseline"]);

/** The sensible analyses by their labels, the recommended one first. */
export function analysesOf(study: QolSurvival): Record<string, Analysis> {
  const method = "joint-qol-survival";
  const adjusted: Analysis = {
    method,
    covariates: covariatesOf(study),
    ...(study.scenario && { link: "probit", censoringModel: "cox" }),
    ...(study.scenario === "martinussen-3" && { propensityModel: "logistic" }),
  };
  const both = { "Adjusted for baseline": adjusted, Unadjusted: { method, covariates: [] } };
  return {
    ...(!study.adjusted && { Unadjusted: both.Unadjusted }),
    ...both,
    "Adjusted, cross-fitted": { ...adjusted, folds: 5 },
  };
}
