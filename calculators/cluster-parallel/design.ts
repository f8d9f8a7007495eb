import { formatInput } from "../../src/study/format.ts";
import { iccScenarios, sizeCurve, type Scenario } from "../core/curve.ts";
import type { Design } from "../core/design.ts";
import { isSurvival, outcomeAlternatives, outcomeAssumptionKeys, solvableEffects } from "../shared/parallel/inputs.ts";
import { withRelativeEffects } from "../shared/relative-effect.ts";
import { withSubclusters } from "../../src/trial/cluster-keys.ts";
import { departureKeys } from "../../src/trial/keys.ts";
import { analysesOf, covariatesOf } from "./analyses.ts";
import { formula } from "./formula.ts";
import { conflicts, features, variationWays, withoutSubclusterSize } from "./structure-keys.ts";
import { check, fields, type ClusterParallel } from "./inputs.ts";
import { clusterRange, rangeWithin } from "./sizes.ts";
import { narrate } from "./wording.ts";

function clusteringScenarios(study: ClusterParallel): Scenario<ClusterParallel>[] {
  const { icc, subclusterIcc } = study;
  // A subcluster's own share of the variance stays as it is.
  const withShare = (other: number): Partial<ClusterParallel> =>
    subclusterIcc === undefined
      ? { icc: other }
      : { icc: other, subclusterIcc: Math.min(1, subclusterIcc - Number(icc) + other) };
  if (icc !== undefined)
    return iccScenarios(icc).map(({ label, change }) => ({ label, change: change && withShare(Number(change.icc)) }));
  const key = (["rateCv", "riskCv", "meanCv"] as const).find((each) => each in study) ?? "kendallTau";
  const [name, assumed] = [{ rateCv: "rate CV", riskCv: "k", meanCv: "k", kendallTau: "τ" }[key], Number(study[key])];
  const values = assumed === 0 ? [0, 0.05, 0.1] : [assumed / 2, assumed, Math.min(1.5 * assumed, fields[key].max)];
  return [...new Set(values)].map((value) => ({
    label: `${name} ${formatInput(value)}`,
    ...(value !== assumed && { change: { [key]: value } }),
  }));
}

const clusterParallel: Design<ClusterParallel> = {
  id: "cluster-parallel",
  title: "Cluster-randomised trial",
  summary:
    "Clinics, schools or other groups are randomised to treatment or control, and the people in them are measured.",
  shelf: "common",
  place: 2,
  question: "How many clinics or schools are needed, and how many people in each?",
  fields,
  assumptions: [
    ...outcomeAssumptionKeys,
    ...["icc", "kendallTau", "rateCv", "r2Cluster", "mixing", "clusterSizeCv", "sizeEffect", "sizeModifier"],
    ...[
      "riskCv",
      "meanCv",
      "r2Strata",
      "effectSd",
      "clusterAttrition",
      "subclusterIcc",
      "cac",
      "iac",
      "subgroupShare",
      "subgroupIcc",
    ],
  ],
  features,
  conflicts,
  populationFields: departureKeys,
  analysisAssumptions: ["sizeEffect", "effectSd"],
  fromFormat1: (study) =>
    (study.outcome ?? "continuous") === "continuous" ? study : { dfMethod: "clusters", ...study },
  alternatives: [
    ...outcomeAlternatives,
    ...variationWays,
    {
      label: "Give the clustering as",
      when: isSurvival.when,
      ways: [
        { label: "An ICC", keys: ["icc"] },
        { label: "Kendall's τ", keys: ["kendallTau"] },
      ],
    },
  ],
  examples: [
    {
      title: "Two means",
      about: "An illustration: classes of 25, and a difference of 3 points on a test with a standard deviation of 10.",
      study: { difference: 3, sd: 10, clusterSize: 25, icc: 0.05 },
    },
    {
      title: "Two proportions, in clinics of unequal size",
      about: "An illustration: an uptake that rises from 30% to 45%.",
      study: { outcome: "binary", controlRisk: 0.3, treatedRisk: 0.45, clusterSize: 30, clusterSizeCv: 0.4, icc: 0.05 },
    },
    {
      title: "Infections per year, in villages",
      about: "An illustration: 50 people in each village are followed for two years.",
      study: { outcome: "count", controlRate: 0.1, treatedRate: 0.07, exposure: 2, clusterSize: 50, rateCv: 0.3 },
    },
    {
      title: "Time to readmission",
      about: "An illustration, in months: 18 of recruitment, 12 more of follow-up and a median of 14.",
      study: {
        outcome: "survival",
        hazardRatio: 0.7,
        controlMedian: 14,
        accrualTime: 18,
        followUp: 12,
        clusterSize: 30,
        icc: 0.03,
      },
    },
    {
      title: "How large must 30 clusters be?",
      about: "An illustration: the number of clusters is fixed, and their size is sought.",
      study: { solveFor: "clusterSize", effectSize: 0.3, clusters: 30, icc: 0.05 },
    },
    {
      title: "The cheapest design",
      about: "An illustration: a cluster costs 2,000 and a participant 50, and both sizes are left open.",
      study: { effectSize: 0.3, icc: 0.05, clusterCost: 2000, participantCost: 50 },
    },
    {
      title: "Matched villages, with Hayes and Bennett's k",
      about: "An illustration: a risk that is halved, in pairs of villages within which k is 0.25.",
      study: {
        outcome: "binary",
        controlRisk: 0.2,
        treatedRisk: 0.1,
        riskCv: 0.25,
        randomisation: "matched",
        clusterSize: 50,
      },
    },
    {
      title: "Pupils in classes in schools",
      about: "An illustration: schools are randomised, and each has three classes of 10.",
      study: { effectSize: 0.45, subclusters: 3, subclusterSize: 10, icc: 0.05, subclusterIcc: 0.15 },
    },
    {
      title: "Constrained, with a baseline",
      about: "An illustration: the allocation balances one covariate, and the same people are measured twice.",
      study: {
        effectSize: 0.4,
        clusterSize: 15,
        icc: 0.05,
        randomisation: "constrained",
        baseline: "ancova",
        sampling: "closed-cohort",
        cac: 0.8,
        iac: 0.5,
      },
    },
  ],
  solvable: (draft) => [
    "clusters",
    ...(withoutSubclusterSize.when(draft) ? ["clusterSize"] : []),
    ...(withSubclusters.when(draft) || draft.subclusterSize !== undefined ? ["subclusterSize", "subclusters"] : []),
    ...solvableEffects(draft),
  ],
  check,
  formula: () => formula,
  sizes: (study, key) => (key === "clusters" ? clusterRange(study) : rangeWithin(study, key)),
  analysesToCompare: analysesOf,
  assumedAnalysis: (study) => ({ covariates: covariatesOf(study), ...Object.values(analysesOf(study))[0] }),
  curve(result, arithmetic) {
    const key =
      (["clusterSize", "subclusterSize", "subclusters"] as const).find((each) => each === result.study.solveFor) ??
      "clusters";
    return sizeCurve(result, arithmetic, { key, label: fields[key].label }, clusteringScenarios(result.study));
  },
  narrate,
};

export default withRelativeEffects(clusterParallel);
