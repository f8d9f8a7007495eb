import { dfMethod } from "../../src/estimators/parallel/satterthwaite.ts";
import { refuse } from "../../src/study/errors.ts";
import { choices, type Draft, type Fields } from "../../src/study/fields.ts";
import { groups, keys } from "../../src/study/keys.ts";
import { whenIs } from "../../src/study/outcome-keys.ts";
import { checkArms } from "../shared/arms.ts";
import { formatNumber } from "../../src/study/format.ts";
import { stratifiedKeys } from "../../src/trial/cluster-keys.ts";
import { checkStructure, isPaired } from "../shared/parallel/strata.ts";
import { parallelRandomisations, strataFields } from "../shared/parallel/structure-keys.ts";
import {
  constraintShare,
  levelFields,
  measurementFields,
  variationFields,
  withoutSubclusterSize,
} from "./structure-keys.ts";
import type { ClusterSizes } from "../../src/trial/size-distribution.ts";
import type { StudyOf } from "../core/design.ts";
import { armLevels, checkOutcome, nullLevels } from "../shared/parallel/effect.ts";
import {
  isBinary,
  isContinuous,
  isCount,
  isSurvival,
  outcomeFields,
  solvableEffects,
  testFields,
} from "../shared/parallel/inputs.ts";
import { mostTau } from "../shared/parallel/survival.ts";

const withoutRange = {
  only: "without `clusterSizeRange`",
  when: (draft: Draft): boolean => draft.clusterSizeRange === undefined,
};
const hasMeans = whenIs("outcome", "continuous", "binary", "count");
const cost = { kind: "number", min: 1e-9, max: 1e12, advanced: true, group: "Costs" } as const;
const forSimulation = { advanced: true, group: groups.simulation } as const;

const sizeAdjustments = [
  ...keys.sizeAdjustment.choices,
  { value: "unweighted", label: "Every cluster counts alike" },
] as const;

function namesClusterT({ analyses }: Draft): boolean {
  const [first] = Object.values((analyses ?? {}) as Record<string, Draft | null>);
  return first?.method === "cluster-t";
}

/** The analyses of pairs, of sites and of a baseline's risks take plain cluster means. */
const isOfPlainMeans = (draft: Draft): boolean =>
  namesClusterT(draft) || isPaired(draft) || (isBinary.when(draft) && draft.baseline !== undefined);

export const fields = {
  ...outcomeFields,
  r2Individual: { ...keys.r2Individual, applies: isContinuous },
  r2Cluster: { ...keys.r2Cluster, applies: isContinuous },
  clusterCovariates: {
    kind: "number",
    whole: true,
    min: 0,
    max: 1000,
    default: (draft: Draft) => (draft.r2Cluster || draft.randomisation === "constrained" ? 1 : 0),
    defaultText: "1 if `r2Cluster` is above 0 or the randomisation is constrained, else 0",
    advanced: true,
    group: groups.effect,
    label: "Cluster-level covariates",
    help: "How many the analysis adjusts for. Each costs a degree of freedom. A constrained randomisation balances them all.",
  },
  clusters: { ...keys.clusters, min: 4, help: "Clinics, schools or other groups, in both arms together." },
  clusterSize: {
    ...keys.clusterSize,
    required: (draft: Draft) =>
      draft.solveFor !== "clusters" || (draft.clusterCost ?? draft.participantCost) === undefined,
    applies: withoutSubclusterSize,
  },
  icc: {
    ...keys.icc,
    required: false,
    applies: whenIs("outcome", "continuous", "binary", "survival"),
  },
  ...variationFields,
  ...levelFields,
  kendallTau: {
    kind: "number",
    min: 0,
    max: mostTau,
    applies: isSurvival,
    group: groups.size,
    label: "Kendall's τ within a cluster",
    help: "The rank correlation of two people's times to the event. It is not the ICC, which is worked out from it.",
  },
  rateCv: {
    kind: "number",
    min: 0,
    max: 10,
    required: true,
    applies: isCount,
    group: groups.size,
    label: "Variation in rates between clusters (CV)",
    help: "The standard deviation of the clusters' true rates divided by their mean. Often 0.1 to 0.5.",
  },
  clusterSizeCv: { ...keys.clusterSizeCv, max: undefined, below: 2, advanced: false, applies: withoutRange },
  attrition: { ...keys.attrition, advanced: false },
  ...measurementFields,
  clusterSizeRange: {
    kind: "list",
    item: { kind: "number", whole: true, min: 1, max: 1_000_000, label: "Size", help: "A number of participants." },
    minLength: 2,
    maxLength: 2,
    parts: ["Smallest", "Largest"],
    advanced: true,
    group: groups.size,
    label: "Range of cluster sizes",
    help: "In place of a mean and CV: every whole size in this range is equally likely.",
  },
  sizeAdjustment: {
    ...keys.sizeAdjustment,
    choices: sizeAdjustments,
    open: (draft) => sizeAdjustments.filter(({ value }) => value !== "unweighted" || !isSurvival.when(draft)),
    default: (draft: Draft) =>
      isSurvival.when(draft) ? "inflated" : isOfPlainMeans(draft) ? "unweighted" : "efficient",
    defaultText:
      '"inflated" for a time to an event; "unweighted" for pairs, sites, a baseline of risks, or if the first analysis is `cluster-t`; else "efficient"',
    help: `${keys.sizeAdjustment.help} The last is for a t test of cluster means, which it makes the analysis.`,
  },
  allocation: { ...keys.allocation, group: groups.size },
  randomisation: {
    ...stratifiedKeys.randomisation,
    choices: parallelRandomisations,
    open: (draft) => parallelRandomisations.filter(({ value }) => value !== "matched" || !isSurvival.when(draft)),
  },
  ...strataFields,
  constraintShare,
  ...testFields,
  test: { ...keys.test, default: "t" },
  df: { ...keys.df, defaultText: "clusters − 2 − cluster-level covariates" },
  dfMethod: {
    ...dfMethod,
    default: ({ allocation, clusterSizeCv, outcome }: Draft) =>
      allocation !== 0.5 || (Number(clusterSizeCv) > 0.5 && outcome !== "survival") ? "satterthwaite" : "clusters",
    defaultText: '"satterthwaite" with unequal arms, or for risks and rates with a CV above 0.5; else "clusters"',
    applies: whenIs("outcome", "binary", "count", "survival"),
    group: groups.test,
  },
  clusterCost: {
    ...cost,
    label: "Cost of a cluster",
    help: "Give both costs and leave the participants per cluster empty to find the cheapest design.",
  },
  participantCost: { ...cost, label: "Cost of a participant", help: "For each one enrolled, in the same currency." },
  mixing: {
    kind: "choice",
    choices: choices({ beta: "Beta", "logit-normal": "Normal on the logit scale" }),
    default: "beta",
    applies: isBinary,
    ...forSimulation,
    label: "Distribution of clusters' risks",
    help: "Either gives the stated risks, and the ICC under control.",
  },
  sizeEffect: {
    kind: "number",
    min: -1e15,
    max: 1e15,
    default: 0,
    applies: hasMeans,
    ...forSimulation,
    label: "Change in the effect with cluster size",
    help: "Makes size informative. A treated cluster's mean (or logit risk, or log rate) moves by this times a function of its size.",
  },
  sizeModifier: {
    kind: "choice",
    choices: choices({ linear: "Linear: size / mean − 1", "quadratic-log": "Li's: (size / mean)² × ln size" }),
    default: "linear",
    applies: hasMeans,
    ...forSimulation,
    label: "Function of size",
    help: "How the effect changes with a cluster's size.",
  },
  estimand: {
    kind: "choice",
    choices: choices({ cluster: "The average cluster", individual: "The average participant" }),
    default: "cluster",
    ...forSimulation,
    label: "Effect of interest",
    help: "The truth that bias and coverage are measured against. The two differ only if size is informative.",
  },
} as const satisfies Fields;

export type ClusterParallel = StudyOf<typeof fields>;

/** The sizes enrolled. The mean is NaN while it is yet to be solved for. */
export function sizesOf(study: ClusterParallel): ClusterSizes {
  const { clusterSizeRange, clusterSizeCv = 0, subclusters = NaN, subclusterSize = NaN } = study;
  const { clusterSize = subclusters * subclusterSize } = study;
  if (!clusterSizeRange) return { mean: clusterSize, cv: clusterSizeCv, least: 2 };
  const [smallest, largest] = clusterSizeRange;
  const mean = (smallest + largest) / 2;
  return { mean, cv: Math.sqrt(((largest - smallest + 1) ** 2 - 1) / 12) / mean, range: clusterSizeRange };
}

/** q: the columns, apart from treatment and strata, that are constant in a cluster and so cost a degree of freedom. */
export const spentDf = ({ clusterCovariates, baseline, subgroupIcc }: ClusterParallel): number =>
  clusterCovariates + Number(baseline === "ancova") + (subgroupIcc === 1 ? 2 : 0);

/** Enough to leave a degree of freedom. */
export function fewestClusters(study: ClusterParallel): number {
  const { strata = 1, stratumSize = study.randomisation === "matched" ? 2 : undefined } = study;
  const needed = 2 + spentDf(study);
  if (stratumSize === undefined) return Math.max(4, needed + strata);
  return stratumSize * (isPaired(study) ? needed : Math.ceil(needed / (stratumSize - 1)));
}

/** A k must leave each arm's clusters possible risks, or positive means and some variance within them. */
function checkVariation(study: ClusterParallel): void {
  const { riskCv, meanCv, controlMean = 0, sd = 1 } = study;
  const isEffectOpen = solvableEffects({ outcome: study.outcome }).includes(study.solveFor);
  if (study.controlMean !== undefined && meanCv === undefined)
    refuse("controlMean", `\`controlMean\` is ${controlMean}, but applies only with \`meanCv\`. Leave it out.`);
  if (riskCv === undefined && meanCv === undefined) return;
  const levels = isEffectOpen
    ? [study.controlRisk ?? 0, (study.controlRisk ?? 0) + (study.margin ?? 0)]
    : [...armLevels(study), ...nullLevels(study)];
  const most = riskCv === undefined ? sd / controlMean : Math.sqrt(1 / Math.max(...levels) - 1);
  const [key, reason] =
    riskCv === undefined
      ? ["meanCv", "or the clusters alone would vary more than `sd`"]
      : ["riskCv", `since clusters' risks cannot vary more about a mean of ${formatNumber(Math.max(...levels))}`];
  if (Number(riskCv ?? meanCv) >= most)
    refuse(key, `\`${key}\` is ${riskCv ?? meanCv}, but must be below ${formatNumber(most)}, ${reason}.`);
  if (meanCv !== undefined && controlMean + Math.min(...levels) <= 0)
    refuse(
      "controlMean",
      `\`controlMean\` is ${controlMean}, but with \`meanCv\` both arms' means must be above 0, so it must be above ${formatNumber(-Math.min(...levels))}.`,
    );
}

function checkLevels({
  subclusters,
  subclusterIcc,
  subclusterSize,
  icc = 0,
  solveFor,
  clusterSize,
}: ClusterParallel): void {
  if (subclusterIcc !== undefined && subclusterIcc < icc)
    refuse(
      "subclusterIcc",
      `\`subclusterIcc\` is ${subclusterIcc}, but must be at least \`icc\`, ${icc}, which it includes. If you have each level's share of the variance, as PowerUp! takes them, give their sum.`,
    );
  if (solveFor === "subclusters" && subclusterSize === undefined)
    refuse(
      "subclusterSize",
      "`subclusterSize` is missing. To find `subclusters`, give the size of each, a number of at least 1.",
    );
  if (Number(subclusters) > Number(clusterSize) && solveFor !== "clusterSize")
    refuse(
      "subclusters",
      `\`subclusters\` is ${subclusters}, but must be at most the ${clusterSize} participants of a cluster.`,
    );
}

function checkConstraint({ randomisation, clusterCovariates, clusters }: ClusterParallel): void {
  if (randomisation !== "constrained") return;
  if (clusterCovariates < 1 || clusterCovariates > 20)
    refuse(
      "clusterCovariates",
      `\`clusterCovariates\` is ${clusterCovariates}, but a constrained randomisation balances from 1 to 20.`,
    );
  if (clusters > 1000)
    refuse("clusters", `\`clusters\` is ${clusters}, but a constrained randomisation takes at most 1,000.`);
}

export function check(study: ClusterParallel): void {
  checkOutcome(study);
  checkVariation(study);
  checkLevels(study);
  checkConstraint(study);
  checkStructure(study, "clusters", study.solveFor === "clusters" ? undefined : study.clusters);
  const [smallest, largest] = study.clusterSizeRange ?? [1, 1];
  if (smallest > largest) {
    refuse(
      "clusterSizeRange",
      `\`clusterSizeRange\` is ${smallest} to ${largest}, but the smallest size must be first.`,
    );
  }
  if ((study.clusterCost === undefined) !== (study.participantCost === undefined)) {
    const key = study.clusterCost === undefined ? "clusterCost" : "participantCost";
    refuse(key, `\`${key}\` is missing. Give both costs, each above 0, or neither.`);
  }
  if (study.solveFor === "clusters") return;
  checkArms("clusters", study.clusters, study.allocation);
  if (study.clusters < fewestClusters(study)) {
    refuse(
      "clusters",
      `\`clusters\` is ${study.clusters}, but must be at least ${fewestClusters(study)} to leave a degree of freedom when \`clusterCovariates\` is ${study.clusterCovariates}.`,
    );
  }
}
