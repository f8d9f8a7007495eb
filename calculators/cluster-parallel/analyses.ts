import type { Draft } from "../../src/study/fields.ts";
import { listed } from "../../src/study/format.ts";
import type { Analysis } from "../../src/study/results.ts";
import { balancedNames } from "../../src/trial/cluster-keys.ts";
import { hasStrata } from "../../src/trial/strata.ts";
import { isPaired } from "../shared/parallel/strata.ts";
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

const means: Labelled = ["t test of cluster means", { method: "cluster-t" }];

const dfRule = ({ dfMethod }: ClusterParallel): Draft => (dfMethod === "satterthwaite" ? { dfMethod } : {});

/** What the recommended analysis tests: a difference or a log ratio by Wald's test, or risks against a margin by a score test. */
export function testOf(study: ClusterParallel): "difference" | "ratio" | "score" {
  const { outcome, sizeAdjustment, sizeEffect, margin, baseline } = study;
  if (outcome === "continuous" || sizeAdjustment === "unweighted" || sizeEffect || baseline || isPaired(study))
    return "difference";
  return outcome === "binary" && margin !== undefined ? "score" : "ratio";
}

/** Whether the recommended analysis has a fixed effect for each stratum. */
export const usesStrata = (study: ClusterParallel): boolean =>
  hasStrata(study) && study.outcome !== "survival" && testOf(study) !== "score" && !study.sizeEffect;

/** The generated columns that an analysis adjusts for unless it says otherwise. */
export function covariatesOf(study: ClusterParallel): string[] {
  const hasOwn = study.sampling === "closed-cohort" && study.outcome === "continuous";
  return [
    ...(study.r2Individual ? ["x"] : []),
    ...balancedNames(
      study.randomisation === "constrained" ? study.clusterCovariates : Number(Boolean(study.r2Cluster)),
    ),
    ...(study.baseline === "ancova" ? [...(hasOwn ? ["baseline"] : []), "baselineMean"] : []),
  ];
}

function modelAnalyses(study: ClusterParallel): Labelled[] {
  // With unequal sizes and a small ICC, negative estimates of it double the type I error.
  const fit = { method: "gee", nonNegativeIcc: true, ...dfRule(study) };
  const gee: Labelled[] = [
    ["GEE, Kauermann-Carroll", { ...fit, variance: "kc" }],
    ["GEE, Mancl-DeRouen", { ...fit, variance: "md" }],
    ["GEE, Fay-Graubard", { ...fit, variance: "fg" }],
    ["GEE, plain sandwich, z", { ...fit, variance: "robust", test: "z" }],
  ];

  if (study.outcome === "continuous") {
    return [
      ["Mixed model, t", { method: "linear-mixed" }],
      ["Mixed model, z", { method: "linear-mixed", test: "z" }],
      ["Mixed model, Satterthwaite", { method: "linear-mixed", dfMethod: "satterthwaite" }],
      means,
      ...gee,
    ];
  }
  // These estimate odds ratios, and a margin is a difference in risk.
  const ofOdds: Labelled[] = [
    ["Logistic mixed model", { method: "logistic-mixed" }],
    ["Westgate's pseudo-Wald", { method: "pseudo-wald" }],
  ];
  const score: Labelled = ["Score test of the risk difference", { method: "cluster-proportions" }];
  if (study.outcome === "count") return [...gee, means];
  return study.margin === undefined ? [...gee, means, score, ...ofOdds] : [score, ...gee, means];
}

function plainAnalyses(study: ClusterParallel): Record<string, Analysis> {
  if (study.outcome === "survival") {
    const leading = sizesOf(study).cv >= 0.5 ? ["kcmr", "md"] : ["md", "kcmr"];
    const cox = (variance: string): Labelled => [
      `Cox, ${coxLabels[variance]}`,
      { method: "marginal-cox", variance, ...dfRule(study) },
    ];
    return Object.fromEntries([...leading, "kc", "mbn", "mr", "robust"].map(cox));
  }
  const standardized: Labelled[] = [
    ["Standardized, by cluster", { method: "standardization", term: "clusterAverage" }],
    ["Standardized, by person", { method: "standardization", term: "individualAverage" }],
  ];
  if (study.estimand === "individual") standardized.reverse();
  const isOfMeans = study.sizeAdjustment === "unweighted" || (study.outcome === "binary" && study.baseline);
  const models = [...(isOfMeans ? [means] : []), ...modelAnalyses(study)];
  return Object.fromEntries(study.sizeEffect ? [...standardized, ...models] : [...models, standardized[0]]);
}

/** The sensible analyses by their labels, the recommended one first. */
export function analysesOf(study: ClusterParallel): Record<string, Analysis> {
  let all = Object.entries(plainAnalyses(study));
  // Only these take a subgroup, and only these a change in a risk, which is no longer yes or no.
  if (study.aim === "subgroups") all = all.filter(([, { method }]) => method === "linear-mixed");
  if (study.baseline === "change" && study.outcome === "binary") all = [[...means]];
  const [[label, first]] = all;
  if (usesStrata(study)) all.unshift([`${label}, in strata`, { ...first, strata: "stratum" }]);
  if (isPaired(study)) all.unshift(["Paired t test", { method: "paired-t" }]);
  const canPermute = study.outcome !== "survival" && study.margin === undefined && study.aim !== "subgroups";
  if (canPermute && (hasStrata(study) || study.randomisation === "constrained"))
    all.push(["Permutation test", { method: "permutation" }]);
  const asked = {
    ...(study.baseline === "change" && { outcome: "change", family: "gaussian" }),
    ...(study.aim === "subgroups" && { subgroup: "subgroup", term: "interaction" }),
  };
  return Object.fromEntries(all.map(([name, analysis]) => [name, { ...analysis, ...asked }]));
}

/** The recommended analysis in a protocol's words. */
export function analysisPhrase(study: ClusterParallel): string {
  const terms = [
    study.baseline === "ancova" && "the baseline",
    study.randomisation === "constrained" && testOf(study) !== "score" && "the balanced covariates",
    usesStrata(study) && !isPaired(study) && "the strata",
  ].filter((term) => typeof term === "string");
  return [
    methodPhrase(study),
    ...(study.baseline === "change" ? ["on the change from baseline"] : []),
    ...(study.aim === "subgroups" ? ["with an interaction of treatment and subgroup"] : []),
    ...(terms.length > 0 ? [`adjusted for ${listed(terms)}`] : []),
  ].join(", ");
}

function methodPhrase(study: ClusterParallel): string {
  if (isPaired(study))
    return `a t test of the differences within ${study.effectSd === undefined ? "pairs" : "sites"}, from the clusters' unweighted means`;
  const [{ method, variance }] = Object.values(analysesOf(study));
  const rule =
    study.dfMethod === "satterthwaite" && study.test === "t" && !study.df
      ? ", on Satterthwaite's degrees of freedom"
      : "";
  if (method === "standardization")
    return `model-robust standardization of the ${study.estimand}-average effect, with a jackknife variance`;
  if (method === "linear-mixed") return "a linear mixed model with a random intercept for the cluster, fitted by REML";
  if (method === "cluster-t") return "a t test of the clusters' unweighted means";
  if (method === "cluster-proportions")
    return "Farrington and Manning's score test of the risk difference, with clusters weighted by the estimated intracluster correlation";
  if (method === "gee") {
    const correlation =
      study.sizeAdjustment === "inflated" ? "independence" : "an exchangeable correlation (not below 0)";
    return `generalised estimating equations with ${correlation} as the working model and the Kauermann-Carroll variance${rule}`;
  }
  const correction = variance === "md" ? "Mancl-DeRouen" : "Kauermann-Carroll and martingale residual";
  return `a marginal Cox model, with the ${correction} correction to its sandwich variance (Wang, Turner and Li)${rule}`;
}
