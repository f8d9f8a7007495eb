// The analyses of a SMART: those worth comparing, and the one that the formula is for.
import { comparedNames, hasEffect } from "../../../src/estimators/smart/aims.ts";
import type { Analysis } from "../../../src/study/results.ts";
import { isPublishedForm } from "./small-sample.ts";
import { hasCovariate, isBinary, isMultilevel, scaleOf, timesOf, type SmartTrial } from "./study.ts";

export function methodOf(study: SmartTrial): string {
  if (study.aim === "pilot") return "smart-pilot";
  return study.outcome === "survival" ? "smart-cox" : timesOf(study) ? "smart-longitudinal-gee" : "smart-gee";
}

/** `once` are the design's own, for an outcome that is measured once. */
export function analysesOf(study: SmartTrial, once: Record<string, Analysis>): Record<string, Analysis> {
  const method = methodOf(study);
  if (study.aim === "pilot") return { "Paths filled": { method } };
  if (study.outcome === "survival") return { "Weighted Cox": { method } };
  const suits = ({ weights, correlation }: Analysis): boolean =>
    isMultilevel(study) ? !weights && !correlation : !correlation || !isBinary(study);
  if (!timesOf(study)) return Object.fromEntries(Object.entries(once).filter(([, analysis]) => suits(analysis)));
  const corrected = { method, variance: "md", test: "t" };
  const isLis = study.changeTime !== undefined && study.aim === "regimes" && !study.regimeContrast;
  return {
    "All regimes, bias-corrected, t": corrected,
    "All regimes, plain sandwich, z (Seewald)": { method },
    "All regimes, independence": { ...corrected, correlation: "independence" },
    ...(isLis && {
      "Two regimes, piecewise (Li)": { method, model: "piecewise" },
      "Two regimes, piecewise, estimated weights": { method, model: "piecewise", weights: "estimated" },
    }),
  };
}

/** An option that must be absent is given as false. A published formula is for the plain sandwich as much as any. */
export function assumedAnalysis(study: SmartTrial): Analysis {
  const method = methodOf(study);
  if (study.aim === "pilot") return { method, minPerCell: study.minPerCell };
  const { aim, allocation, secondAllocation, regimeContrast = false } = study;
  const question = {
    ...{ method, aim, allocation, secondAllocation, regimeContrast },
    compare: hasEffect(study) && !regimeContrast && comparedNames(study),
  };
  if (study.outcome === "survival")
    return { ...question, ...(study.bound === "sharp" && { responseTime: "responseTime" }) };
  return {
    ...question,
    family: scaleOf(study) === "logit" ? "binomial" : "gaussian",
    covariates: hasCovariate(study) ? ["x"] : [],
    weights: "known",
    dfAdjustment: false,
    ...(!isPublishedForm(study) && { variance: "md", test: "t" }),
    ...(study.sizeAdjustment === "efficient" && { correlation: "exchangeable" }),
    ...(timesOf(study) && {
      ...{ model: "embedded", estimand: "end", fixedCorrelation: false },
      ...{ changeTime: study.changeTime, correlation: study.correlation },
    }),
  };
}

/** The longitudinal method's own defaults are Li's, and not the recommended ones. */
export const completeAnalysis = (named: Analysis): Analysis =>
  named.method === "smart-longitudinal-gee" ? { variance: "robust", test: "z", ...named } : named;
