import { dfMethod } from "../../src/estimators/parallel/satterthwaite.ts";
import { refuse } from "../../src/study/errors.ts";
import { choices, type Condition, type Draft, type Fields } from "../../src/study/fields.ts";
import { groups, keys } from "../../src/study/keys.ts";
import { whenIs } from "../../src/study/outcome-keys.ts";
import { checkArms } from "../shared/arms.ts";
import { randomisationKeys } from "../../src/trial/keys.ts";
import type { ClusterSizes } from "../../src/trial/size-distribution.ts";
import type { StudyInputOf, StudyOf } from "../core/design.ts";
import { checkOutcome } from "../shared/parallel/effect.ts";
import { isBinary, isContinuous, isCount, isSurvival, outcomeFields, testFields } from "../shared/parallel/inputs.ts";
import { mostTau } from "../shared/parallel/survival.ts";

const withoutRange: Condition = {
  only: "without `clusterSizeRange`",
  when: (draft) => draft.clusterSizeRange === undefined,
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

export const fields = {
  ...outcomeFields,
  r2Individual: { ...keys.r2Individual, applies: isContinuous },
  r2Cluster: { ...keys.r2Cluster, applies: isContinuous },
  clusterCovariates: {
    kind: "number",
    whole: true,
    min: 0,
    max: 1000,
    default: (draft: Draft) => (draft.r2Cluster ? 1 : 0),
    defaultText: "1 if `r2Cluster` is above 0, else 0",
    advanced: true,
    group: groups.effect,
    label: "Cluster-level covariates",
    help: "How many the analysis adjusts for. Each costs a degree of freedom.",
  },
  clusters: { ...keys.clusters, min: 4, help: "Clinics, schools or other groups, in both arms together." },
  clusterSize: {
    ...keys.clusterSize,
    required: (draft: Draft) =>
      draft.solveFor !== "clusters" || (draft.clusterCost ?? draft.participantCost) === undefined,
    applies: withoutRange,
  },
  icc: {
    ...keys.icc,
    required: (draft: Draft) => !isSurvival.when(draft),
    applies: whenIs("outcome", "continuous", "binary", "survival"),
  },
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
      isSurvival.when(draft) ? "inflated" : namesClusterT(draft) ? "unweighted" : "efficient",
    defaultText:
      '"inflated" for a time to an event, "unweighted" if the first analysis is `cluster-t`, else "efficient"',
    help: `${keys.sizeAdjustment.help} The last is for a t test of cluster means, which it makes the analysis.`,
  },
  allocation: { ...keys.allocation, group: groups.size },
  randomisation: { ...randomisationKeys.randomisation, group: groups.size },
  blockSize: { ...randomisationKeys.blockSize, group: groups.size },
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

/** A study of the design `cluster-parallel`. */
export type ClusterParallelStudy = StudyInputOf<"cluster-parallel", typeof fields>;

/** The sizes enrolled. The mean is NaN while it is yet to be solved for. */
export function sizesOf({ clusterSizeRange, clusterSize = NaN, clusterSizeCv = 0 }: ClusterParallel): ClusterSizes {
  if (!clusterSizeRange) return { mean: clusterSize, cv: clusterSizeCv, least: 2 };
  const [smallest, largest] = clusterSizeRange;
  const mean = (smallest + largest) / 2;
  return { mean, cv: Math.sqrt(((largest - smallest + 1) ** 2 - 1) / 12) / mean, range: clusterSizeRange };
}

export const fewestClusters = (study: ClusterParallel): number => Math.max(4, 3 + study.clusterCovariates);

export function check(study: ClusterParallel): void {
  checkOutcome(study);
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
      `\`clusters\` is ${study.clusters}, but must be at least ${fewestClusters(study)} when \`clusterCovariates\` is ${study.clusterCovariates}.`,
    );
  }
}
