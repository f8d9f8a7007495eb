import type { ClusterSmartDetails } from "../../calculators/cluster-smart/formula.ts";
import type { ClusterSmart } from "../../calculators/cluster-smart/inputs.ts";
import type { Comparison } from "../../calculators/core/power.ts";
import { analysedSizes } from "../../calculators/shared/analysed-sizes.ts";
import { designSentence } from "../../calculators/shared/smart/wording.ts";
import { formatChance, formatInput } from "../../src/study/format.ts";
import type { Calculation } from "../../src/study/results.ts";
import { given, step, type Step } from "../equations/steps.ts";
import { unpublished, type Accounting } from "./account.ts";
import { powerSteps } from "./power-steps.ts";
import { extensions, factorSteps, goalAccount, pathGeneration, smartEstimand, varianceSteps } from "./smart-aims.ts";

function stepsOf({ study, details }: Calculation<ClusterSmart>, comparison: Comparison): Step[] {
  const {
    smartFactor,
    sharedStartFactor = 0,
    unitVariance,
    analysedClusters,
  } = details as unknown as ClusterSmartDetails;
  const { effect, information } = comparison;
  if (unitVariance === undefined) {
    return [
      given("δ", "the difference in means that the paths imply", effect),
      given("V", "its variance, summed over the paths", 1 / information),
      ...powerSteps(study, comparison),
    ];
  }
  const { mean, cv } = analysedSizes({ mean: study.clusterSize, cv: study.clusterSizeCv }, study.attrition);
  const left = study.attrition > 0 ? ", after losses" : "";
  const B = study.r2Cluster ? "B" : "ρ";
  const equal = `${B} + (1 - ρ) / m`;
  return [
    given("δ", "the standardised effect", effect),
    given("k", `the number of clusters${left}`, analysedClusters),
    given("m", `the mean number of participants per cluster${left}`, mean),
    given("v", "the coefficient of variation of that number", cv),
    given("ρ", "the intracluster correlation", study.icc),
    given("R", "the share of the variance between clusters that the covariate explains", study.r2Cluster),
    step("B", "the share of the variance that is left between clusters", "ρ * (1 - R)"),
    step(
      "u",
      "the variance of a cluster's mean",
      [equal, `${B} * (1 + v^2) + (1 - ρ) / m`, `(${equal}) / (1 - v^2 * ${B} * (1 - ρ) * m / (${B} * m + 1 - ρ)^2)`],
      unitVariance,
    ),
    ...factorSteps(study, details),
    step(
      "S",
      "the variance of the estimate, times the number of clusters,",
      sharedStartFactor ? "F * u + E * δ^2" : "F * u",
    ),
    ...varianceSteps(
      "k",
      analysedClusters,
      information * (smartFactor * unitVariance + sharedStartFactor * effect ** 2),
    ),
    ...powerSteps(study, comparison),
  ];
}

const account: Accounting<ClusterSmart> = ({ study, result, comparison }) => {
  const isStandardised = !study.cells && study.difference === undefined && (study.sd ?? 1) === 1;
  const unit = `, in ${isStandardised ? "standard deviations" : "{unit}"}`;
  const common = {
    opening: [designSentence(study, "clusters")],
    generation: [
      pathGeneration(study, "cluster"),
      study.aim !== "pilot" && "Outcomes were normal, with a random effect for the cluster.",
      study.clusterSizeCv > 0 && "Cluster sizes were rounded gamma draws.",
    ],
  };
  const goal = goalAccount(study, study.clusters, "clusters");
  if (goal) return { ...common, ...goal };
  const details = result?.details as ClusterSmartDetails | undefined;
  return {
    ...common,
    estimand: smartEstimand(study, "difference in the mean", `${unit},`),
    scale: `difference in means${unit}`,
    steps: result && comparison && stepsOf(result, comparison),
    methods: [
      result && "The large-sample formula for two regimes is that of NeCamp, Kilbourne and Almirall (2017).",
      !study.analyses && "The analysis and its small-sample corrections are those of Pan et al.",
      result &&
        unpublished(
          (study.aim !== "regimes" || study.smartType === "full") && "the formula's extension to this aim and design",
          study.clusterSizeCv > 0 && "the allowance for unequal sizes in a SMART",
          study.cells && "the variance from each path's outcome",
          ...extensions(study, result.details),
        ),
      details?.df !== undefined &&
        `The large-sample form alone gives ${details.largeSampleSize === undefined ? `${formatChance(details.largeSamplePower)} power` : `${formatInput(details.largeSampleSize)} clusters`}.`,
    ],
  };
};

export default account;
