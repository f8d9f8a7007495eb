import { sizesLeft, type ClusterSmartDetails } from "../../calculators/cluster-smart/formula.ts";
import type { ClusterSmart } from "../../calculators/cluster-smart/inputs.ts";
import { isBinary, isMultilevel, timesOf } from "../../calculators/shared/smart/study.ts";
import { designSentence } from "../../calculators/shared/smart/wording.ts";
import { formatChance, formatInput } from "../../src/study/format.ts";
import type { Calculation } from "../../src/study/results.ts";
import { given, step, type Step } from "../equations/steps.ts";
import { unpublished, type Accounting } from "./account.ts";
import { binaryForms, effectAccount, effectSteps, extensions, factorSteps, goalAccount } from "./smart-aims.ts";
import { lastSteps, marginSource, pathGeneration } from "./smart-aims.ts";

/** The closed forms that S may have. `B` is the symbol of the variance between clusters. */
function varianceForms(study: ClusterSmart, B: string, hasSharedStart: boolean): string[] {
  if (isBinary(study)) return binaryForms("u");
  if (timesOf(study)) return ["F * u * (1 - r^2)", "u * (1 - r) * (F * (1 + 2 * r) + 4 * r^2) / (1 + r)"];
  if (!isMultilevel(study)) return [hasSharedStart ? "F * u + E * δ^2" : "F * u"];
  const ofPeople = study.r2Cluster ? "F * (1 - ρ * R) / m" : "F / m";
  return [ofPeople, `${ofPeople} + 4 * ${B} * (1 - 1 / m)`, `${ofPeople} + 4 * ${B} * (1 + v^2 - 1 / m)`];
}

function varianceSteps(result: Calculation<ClusterSmart>): Step[] {
  const [{ study }, details] = [result, result.details as unknown as ClusterSmartDetails];
  const { mean, cv } = sizesLeft(study);
  const left = study.attrition > 0 ? ", after losses" : "";
  const B = study.r2Cluster ? "B" : "ρ";
  const equal = `${B} + (1 - ρ) / m`;
  return [
    ...effectSteps(result),
    given("k", `the number of clusters${left}`, details.analysedClusters),
    given("m", `the mean number of participants per cluster${left}`, mean),
    given("v", "the coefficient of variation of that number", cv),
    given("ρ", "the intracluster correlation", study.icc),
    given("R", "the share of the variance between clusters that the covariate explains", study.r2Cluster),
    given("ρ_c", "the cluster autocorrelation", study.cac),
    given("ρ_i", "the individual autocorrelation", study.iac),
    step("B", "the share of the variance that is left between clusters", "ρ * (1 - R)"),
    step(
      "u",
      "the variance of a cluster's mean",
      [equal, `${B} * (1 + v^2) + (1 - ρ) / m`, `(${equal}) / (1 - v^2 * ${B} * (1 - ρ) * m / (${B} * m + 1 - ρ)^2)`],
      details.unitVariance,
    ),
    step(
      "r",
      "the correlation of a cluster's means at two visits",
      ["(ρ * ρ_c + (1 - ρ) * ρ_i / m) / u", "(ρ * (1 + v^2) * ρ_c + (1 - ρ) * ρ_i / m) / u"],
      details.unitCorrelation,
    ),
    ...factorSteps(study, result.details),
    step(
      "S",
      "the variance of the estimate, times the number of clusters,",
      varianceForms(study, B, Boolean(details.sharedStartFactor)),
      details.scaledVariance,
    ),
  ];
}

function outcomeGeneration(study: ClusterSmart): string {
  if (!isBinary(study))
    return `Outcomes were normal, with a random effect for the cluster${timesOf(study) ? " at each visit, and the stated autocorrelations" : ""}.`;
  if (timesOf(study) || isMultilevel(study))
    return "Outcomes were normal variables with a random effect for the cluster, cut at the risk of the path, and had the stated correlations.";
  return "Each cluster drew its risk from a beta distribution, with the mean of its path and the stated intracluster correlation.";
}

const account: Accounting<ClusterSmart> = ({ study, result, comparison }) => {
  const common = {
    opening: [designSentence(study, "clusters")],
    generation: [
      ...pathGeneration(study, "cluster"),
      study.aim !== "pilot" && outcomeGeneration(study),
      study.clusterSizeCv > 0 && "Cluster sizes were rounded gamma draws.",
    ],
  };
  const goal = goalAccount(study, study.clusters, "clusters");
  if (goal) return { ...common, ...goal };
  const details = result?.details as ClusterSmartDetails | undefined;
  const isOtherDesign = study.aim !== "regimes" || study.smartType === "full" || study.smartType === "responders";
  return {
    ...common,
    ...effectAccount(study),
    steps: result &&
      comparison && [
        ...varianceSteps(result),
        ...lastSteps(result, comparison, "k", Number(details?.analysedClusters)),
      ],
    methods: [
      result && "The large-sample formula for two regimes is that of NeCamp, Kilbourne and Almirall (2017).",
      !study.analyses && "The analysis and its small-sample corrections are those of Pan et al.",
      marginSource(study),
      result &&
        unpublished(
          isOtherDesign && "the formula's extension to this aim and design",
          isBinary(study) && "its form for a binary outcome",
          timesOf(study) && "the formula and the analysis for a cluster's means over visits",
          isMultilevel(study) && "the formula and the analysis for people who are randomised within clusters",
          study.clusterSizeCv > 0 && "the allowance for unequal sizes in a SMART",
          ...extensions(study, result.details),
        ),
      details?.df !== undefined &&
        `The large-sample form alone gives ${details.largeSampleSize === undefined ? `${formatChance(details.largeSamplePower)} power` : `${formatInput(details.largeSampleSize)} clusters`}.`,
    ],
  };
};

export default account;
