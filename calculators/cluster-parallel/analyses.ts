import type { Analysis } from "../../src/study/results.ts";
import { sizesOf, type ClusterParallel } from "./inputs.ts";

type Labelled = readonly [label: string, analysis: Analysis];

const coxLabels: Readonly<Record<string, string>> = {
  md: "Mancl-DeRouen",
  kcmr: "KC with corrected residuals",
  kc: "Kauermann-Carroll (KC)",
  mbn: "Morel-Bokossa-Neerchal",
  mr: "corrected residuals",
  robust: "plain sandwich",
};

const cox = (variance: string): Labelled => [`Cox, ${coxLabels[variance]}`, { method: "marginal-cox", variance }];

function modelAnalyses(study: ClusterParallel): Labelled[] {
  // With unequal sizes and a small ICC, negative estimates of it double the type I error.
  const fit = { method: "gee", nonNegativeIcc: true };
  const gee: Labelled[] = [
    ["GEE, Kauermann-Carroll", { ...fit, variance: "kc" }],
    ["GEE, Mancl-DeRouen", { ...fit, variance: "md" }],
    ["GEE, Fay-Graubard", { ...fit, variance: "fg" }],
    ["GEE, plain sandwich, z", { ...fit, variance: "robust", test: "z" }],
  ];
  const means: Labelled = ["t test of cluster means", { method: "cluster-t" }];
  if (study.outcome === "continuous") {
    return [
      ["Mixed model, t", { method: "linear-mixed" }],
      ["Mixed model, z", { method: "linear-mixed", test: "z" }],
      means,
      ...gee,
    ];
  }
  // These estimate odds ratios, and a margin is a difference in risk.
  const ofOdds: Labelled[] = [
    ["Logistic mixed model", { method: "logistic-mixed" }],
    ["Westgate's pseudo-Wald", { method: "pseudo-wald" }],
  ];
  return [...gee, means, ...(study.outcome === "binary" && study.margin === undefined ? ofOdds : [])];
}

/** The sensible analyses by their labels, the recommended one first. */
export function analysesOf(study: ClusterParallel): Record<string, Analysis> {
  if (study.outcome === "survival") {
    const leading = sizesOf(study).cv >= 0.5 ? ["kcmr", "md"] : ["md", "kcmr"];
    return Object.fromEntries([...leading, "kc", "mbn", "mr", "robust"].map(cox));
  }
  const standardized: Labelled[] = [
    ["Standardized, by cluster", { method: "standardization", term: "clusterAverage" }],
    ["Standardized, by person", { method: "standardization", term: "individualAverage" }],
  ];
  if (study.estimand === "individual") standardized.reverse();
  return Object.fromEntries(
    study.sizeEffect ? [...standardized, ...modelAnalyses(study)] : [...modelAnalyses(study), standardized[0]],
  );
}

/** The recommended analysis in a protocol's words. */
export function analysisPhrase(study: ClusterParallel): string {
  const [{ method, variance }] = Object.values(analysesOf(study));
  if (method === "standardization")
    return `model-robust standardization of the ${study.estimand}-average effect, with a jackknife variance`;
  if (method === "linear-mixed") return "a linear mixed model with a random intercept for the cluster, fitted by REML";
  if (method === "gee") {
    const correlation =
      study.sizeAdjustment === "inflated" ? "independence" : "an exchangeable correlation (not below 0)";
    return `generalised estimating equations with ${correlation} as the working model and the Kauermann-Carroll variance`;
  }
  const correction = variance === "md" ? "Mancl-DeRouen" : "Kauermann-Carroll and martingale residual";
  return `a marginal Cox model, with the ${correction} correction to its sandwich variance (Wang, Turner and Li)`;
}
