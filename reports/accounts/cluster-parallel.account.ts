import { testOf } from "../../calculators/cluster-parallel/analyses.ts";
import type { ClusterParallelDetails } from "../../calculators/cluster-parallel/formula.ts";
import { sizesOf, type ClusterParallel } from "../../calculators/cluster-parallel/inputs.ts";
import { analysedOf, iccOf } from "../../calculators/cluster-parallel/variance.ts";
import type { Comparison } from "../../calculators/core/power.ts";
import { formatChance } from "../../src/study/format.ts";
import { aside, given, step, type Step } from "../equations/steps.ts";
import { unpublished, type Accounting } from "./account.ts";
import { arms, effectSteps, estimandOn, howRandomised, personTime, survivalGeneration } from "./parallel.ts";
import { powerSteps } from "./power-steps.ts";

/** The variance between clusters and that within them, as formulas, for the arm whose subscript is `at`. */
function partsOf({ outcome, r2Cluster, r2Individual, margin }: ClusterParallel, at: string): [string, string] {
  if (outcome === "count") {
    const weight = margin !== undefined && at === "_0" ? "M^2 * " : "";
    return [`${weight}(κ * r${at})^2`, `${weight}r${at} / t`];
  }
  if (outcome === "survival") return ["ρ / E", "(1 - ρ) / E"];
  const total = outcome === "binary" ? `p${at} * (1 - p${at})` : "σ^2";
  return [`ρ * ${total}${r2Cluster ? " * (1 - R_c)" : ""}`, `(1 - ρ) * ${total}${r2Individual ? " * (1 - R_i)" : ""}`];
}

function meanVariance({ sizeAdjustment }: ClusterParallel, cv: number, at: string): string {
  const [B, W] = [`B${at}`, `W${at}`];
  if (cv === 0) return `${B} + ${W} / m`;
  return sizeAdjustment === "inflated"
    ? `${B} * (1 + v^2) + ${W} / m`
    : `(${B} + ${W} / m) / (1 - v^2 * ${B} * ${W} * m / (${B} * m + ${W})^2)`;
}

function stepsOf(study: ClusterParallel, details: ClusterParallelDetails, comparison: Comparison): Step[] {
  const { arms: clusters, mean, cv } = analysedOf(study);
  const isByArm = study.outcome === "binary" || study.outcome === "count";
  const left = study.attrition > 0 ? ", after losses" : "";
  const counts = clusters.every(Number.isInteger) ? "the clusters" : "the effective number of clusters";
  return [
    ...effectSteps(study, true),
    ...arms.map((arm, at) => given(`k_${at}`, `${counts} ${arm}`, clusters[at])),
    given(
      "m",
      `the ${study.sizeAdjustment === "unweighted" ? "harmonic " : ""}mean number of participants per cluster${left}`,
      mean,
    ),
    given("v", `the coefficient of variation of that number`, cv),
    given("κ", "the coefficient of variation of the clusters' rates", study.rateCv),
    given("ρ", "the intracluster correlation", study.outcome === "count" ? undefined : iccOf(study)),
    given("R_c", "the share of the variance between clusters that covariates explain", study.r2Cluster),
    given("R_i", "the share of the variance within clusters that covariates explain", study.r2Individual),
    ...(study.outcome === "survival"
      ? [
          step(
            "E",
            "the chance of an observed event",
            "(k_0 * E_0 + k_1 * E_1) / (k_0 + k_1)",
            details.eventProbability,
          ),
        ]
      : []),
    ...(isByArm ? arms : [""]).flatMap((arm, index) => {
      const [at, where] = isByArm ? [`_${index}`, ` ${arm}`] : ["", ""];
      const [between, within] = partsOf(study, at);
      return [
        step(`B${at}`, `the variance between clusters${where}`, between),
        step(`W${at}`, `the variance within clusters${where}`, within),
        step(`u${at}`, `the variance of a cluster's mean${where}`, meanVariance(study, cv, at)),
      ];
    }),
    aside(
      step(
        "V",
        "the variance of the estimated effect",
        isByArm ? "u_0 / k_0 + u_1 / k_1" : "u * (1/k_0 + 1/k_1)",
        details.variance,
      ),
    ),
    ...powerSteps(study, comparison, {
      variance: details.variance,
      how: testOf(study) === "score" ? "at the likeliest risks on the margin" : "by the delta method",
    }),
  ];
}

function scaleOf(study: ClusterParallel): Parameters<typeof estimandOn>[0] {
  const isRatio = testOf(study) === "ratio";
  if (study.outcome === "binary") return isRatio ? "log odds ratio" : "difference in risk";
  if (study.outcome === "count") return isRatio ? "log rate ratio" : "difference in rates";
  return study.outcome === "survival" ? "log hazard ratio" : "difference";
}

const formulas = {
  continuous: "Bloom, Richburg-Hayes and Black (2007)",
  binary: "Donner and Klar (2000), unpooled",
  count: "Hayes and Bennett (1999)",
  survival: "Schoenfeld (1983), times a design effect",
};

const account: Accounting<ClusterParallel> = ({ study, result, comparison }) => {
  const details = result?.details as ClusterParallelDetails | undefined;
  const { mean, cv } = sizesOf(study);
  const average = study.sizeEffect && study.estimand === "cluster" ? "clusters" : "participants";
  return {
    ...estimandOn(scaleOf(study), study, `, averaged over ${average}`),
    sentences: [personTime(study, Math.round(study.clusters * mean))],
    steps: details && comparison && stepsOf(study, details, comparison),
    generation: [
      howRandomised(study, "The arms had fixed numbers of clusters."),
      study.clusterSizeRange
        ? "Cluster sizes were uniform over their range."
        : cv > 0 && "Cluster sizes were rounded gamma draws of at least 2.",
      {
        continuous: "Outcomes were normal, with a random effect for the cluster.",
        binary: `Each cluster's risk was ${study.mixing === "beta" ? "a beta draw" : "normal on the logit scale"}.`,
        count: "Counts were Poisson, with a gamma rate for each cluster.",
        survival: `${survivalGeneration(study)} A Clayton copula joined the times within a cluster.`,
      }[study.outcome],
    ],
    methods: [
      `The variance is that of ${formulas[study.outcome]}.`,
      cv > 0 &&
        study.sizeAdjustment === "efficient" &&
        "The allowance for unequal sizes is that of van Breukelen, Candel and Berger (2007).",
      cv > 0 &&
        study.sizeAdjustment === "inflated" &&
        "The allowance for unequal sizes is that of Eldridge, Ashby and Kerry (2006).",
      details?.cost !== undefined && "The cheapest size of a cluster follows Raudenbush (1997).",
      unpublished(
        details?.waldPower !== undefined && "the step from that variance to the planned test",
        details && details.analysedClusters < study.clusters && "the allowance for clusters that losses empty",
        details?.cost !== undefined && "the search for the cheapest design in whole numbers",
        study.outcome === "count" && study.margin !== undefined && "the margin for rates",
        study.kendallTau !== undefined && "the intracluster correlation that Kendall's τ implies",
      ),
      details?.waldPower !== undefined &&
        `The published formula alone, which is for another test, gives ${formatChance(details.waldPower)} power.`,
    ],
  };
};

export default account;
