import { testOf } from "../../calculators/cluster-parallel/analyses.ts";
import type { ClusterParallelDetails } from "../../calculators/cluster-parallel/formula.ts";
import { sizesOf, type ClusterParallel } from "../../calculators/cluster-parallel/inputs.ts";
import { allowsImbalance, analysedOf, iccOf, unbalancedCount } from "../../calculators/cluster-parallel/variance.ts";
import { formulaOf } from "../../calculators/cluster-parallel/wording.ts";
import { isPaired, pairing } from "../../calculators/shared/parallel/strata.ts";
import { structureGeneration, structureInputs, withStructure } from "./structure.ts";
import { armLevels } from "../../calculators/shared/parallel/effect.ts";
import type { Comparison } from "../../calculators/core/power.ts";
import { formatChance } from "../../src/study/format.ts";
import { aside, given, step, type Step } from "../equations/steps.ts";
import { unpublished, type Accounting } from "./account.ts";
import { arms, effectSteps, estimandOn, howRandomised, personTime, survivalGeneration } from "./parallel.ts";
import { powerSteps } from "./power-steps.ts";

/** The variance between clusters and that within them, as formulas, for the arm whose subscript is `at`. */
function partsOf(study: ClusterParallel, at: string): [string, string] {
  const { outcome, r2Strata, r2Cluster, r2Individual, margin } = study;
  const unexplained = r2Individual ? " * (1 - R_i)" : "";
  if (study.riskCv !== undefined) return [`(κ * p${at})^2`, `p${at} * (1 - p${at}) - (κ * p${at})^2`];
  if (study.meanCv !== undefined) return [`(κ * μ${at})^2`, `(σ^2 - (κ * μ_0)^2)${unexplained}`];
  if (outcome === "count") {
    const weight = margin !== undefined && at === "_0" ? "M^2 * " : "";
    return [`${weight}(κ * r${at})^2`, `${weight}r${at} / t`];
  }
  if (outcome === "survival") return ["ρ / E", "(1 - ρ) / E"];
  const total = outcome === "binary" ? `p${at} * (1 - p${at})` : "σ^2";
  const between = `ρ * ${total}${r2Strata ? " * (1 - R_s)" : ""}${r2Cluster ? " * (1 - R_c)" : ""}`;
  if (study.subclusters) return [`${between} + (ρ_s - ρ) * ${total} / j`, `(1 - ρ_s) * ${total}${unexplained}`];
  return [between, `(1 - ρ) * ${total}${unexplained}`];
}

/** B and W of the outcome less β times the baseline, from b and w of one measurement. */
function baselineSteps(study: ClusterParallel, at: string, where: string): Step[] {
  const before = at && "_0";
  const less = (part: string, r: string): string =>
    at
      ? `${part}${at} - 2 * β * ${r} * sqrt(${part}${at} * ${part}${before}) + β^2 * ${part}${before}`
      : `${part} * (1 - 2 * β * ${r} + β^2)`;
  const [between, within] = partsOf(study, at);
  return [
    step(`b${at}`, `the variance of one measurement between clusters${where}`, between),
    step(`w${at}`, `its variance within clusters${where}`, within),
    step(`B${at}`, `the variance between clusters given the baseline${where}`, less("b", "a_c")),
    step(`W${at}`, `the variance within clusters given the baseline${where}`, less("w", "a_i")),
  ];
}

function structureSteps(study: ClusterParallel, details: ClusterParallelDetails): Step[] {
  const { controlMean } = study;
  return [
    ...structureInputs(study),
    ...arms.map((arm, at) => given(`μ_${at}`, `the mean ${arm}`, controlMean && controlMean + armLevels(study)[at])),
    given("j", "the subclusters in a cluster", study.subclusters),
    given("ρ_s", "the correlation within a subcluster", study.subclusterIcc),
    given("ρ_x", "the intracluster correlation of membership", study.subgroupIcc),
    given("a_c", "the cluster autocorrelation", study.cac),
    given("a_i", "the individual autocorrelation", study.iac ?? 0),
    given(
      "β",
      "the multiple of the baseline that is taken from the outcome",
      study.baseline === "change" ? 1 : details.baselineSlope,
    ),
    given(
      "J",
      "the effective number of strata that keep both arms",
      isPaired(study) ? pairing(study, study.clusters, analysedOf(study).kept).differences : undefined,
    ),
    given("q", "the cluster-level covariates whose balance is left to chance", unbalancedCount(study)),
    given("ν", "the degrees of freedom", details.df),
  ];
}

function meanVariance({ sizeAdjustment, subgroupIcc = 1 }: ClusterParallel, cv: number, at: string): string {
  const [B, W] = [`B${at}`, `W${at}`];
  if (subgroupIcc < 1) return `${W} * (${W} / m + ${B}) / (${W} + (m - 1) * (1 - ρ_x) * ${B})`;
  if (cv === 0) return `${B} + ${W} / m`;
  return sizeAdjustment === "inflated"
    ? `${B} * (1 + v^2) + ${W} / m`
    : `(${B} + ${W} / m) / (1 - v^2 * ${B} * ${W} * m / (${B} * m + ${W})^2)`;
}

function stepsOf(study: ClusterParallel, details: ClusterParallelDetails, comparison: Comparison): Step[] {
  const { arms: clusters, mean, cv } = analysedOf(study);
  const isByArm = study.outcome === "binary" || study.outcome === "count" || study.meanCv !== undefined;
  const hasImbalance = allowsImbalance(study) && unbalancedCount(study) > 0 && study.test === "t";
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
    given(
      "κ",
      `the coefficient of variation of the clusters' true ${{ count: "rates", binary: "risks" }[study.outcome as string] ?? "means"}`,
      study.rateCv ?? study.riskCv ?? study.meanCv,
    ),
    ...structureSteps(study, details),
    given(
      "ρ",
      "the intracluster correlation",
      (study.icc ?? study.kendallTau) === undefined ? undefined : iccOf(study),
    ),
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
        ...(study.baseline
          ? baselineSteps(study, at, where)
          : [
              step(`B${at}`, `the variance between clusters${where}`, between),
              step(`W${at}`, `the variance within clusters${where}`, within),
            ]),
        step(`u${at}`, `the variance of a cluster's mean${where}`, meanVariance(study, cv, at)),
      ];
    }),
    aside(
      step(
        "V",
        "the variance of the estimated effect",
        withStructure(study, isByArm ? "u_0 / k_0 + u_1 / k_1" : "u * (1/k_0 + 1/k_1)", hasImbalance),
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

const account: Accounting<ClusterParallel> = ({ study, result, comparison }) => {
  const details = result?.details as ClusterParallelDetails | undefined;
  const { mean, cv } = sizesOf(study);
  const average = study.sizeEffect && study.estimand === "cluster" ? "clusters" : "participants";
  return {
    ...estimandOn(
      scaleOf(study),
      study,
      study.aim === "subgroups" ? ", in the subgroup less that in everyone else" : `, averaged over ${average}`,
    ),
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
      ...structureGeneration(study),
      study.subclusters &&
        `Each subcluster had ${study.outcome === "binary" ? "a beta risk about its cluster's" : "a normal effect"}.`,
      study.baseline && "The baseline was drawn with the stated autocorrelations.",
      study.clusterAttrition > 0 && "Whole clusters were lost at random.",
    ],
    methods: [
      `The calculation takes ${formulaOf(study)}.`,
      study.constraintShare && "The constrained randomisation is that of Raab and Butcher (2001) and Li et al. (2016).",
      cv > 0 &&
        study.sizeAdjustment === "efficient" &&
        "The allowance for unequal sizes is that of van Breukelen, Candel and Berger (2007).",
      cv > 0 &&
        study.sizeAdjustment === "inflated" &&
        "The allowance for unequal sizes is that of Eldridge, Ashby and Kerry (2006).",
      details?.cost !== undefined && "The cheapest size of a cluster follows Raudenbush (1997).",
      unpublished(
        details?.waldPower !== undefined && "the step from that variance to the planned test",
        details && details.analysedClusters < study.clusters && "the allowance for clusters that give no data",
        allowsImbalance(study) && unbalancedCount(study) > 0 && "the allowance for chance imbalance",
        study.baseline && study.outcome === "binary" && "the form of that variance for risks",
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
