// The keys that only a trial of clusters adds: Hayes and Bennett's k, three levels, a baseline and a constraint.
import { choices, type Condition, type Draft, type Fields } from "../../src/study/fields.ts";
import { groups } from "../../src/study/keys.ts";
import { whenIs } from "../../src/study/outcome-keys.ts";
import { clusterAttrition, subclusterKeys } from "../../src/trial/cluster-keys.ts";
import { conflicting, type Conflict } from "../../src/trial/combinations.ts";
import type { AddedFeature, Alternatives } from "../core/design.ts";
import { isBinary, isContinuous } from "../shared/parallel/inputs.ts";
import {
  baselineField,
  structureConflicts,
  structureFeatures,
  subgroupFields,
} from "../shared/parallel/structure-keys.ts";

const hasIcc = whenIs("outcome", "continuous", "binary");
const withBaseline = whenIs("baseline", "ancova", "change");
const k = { kind: "number", min: 0, max: 10, group: groups.size } as const;

export const variationFields = {
  riskCv: {
    ...k,
    applies: isBinary,
    label: "Variation in risk between clusters (k)",
    help: "Hayes and Bennett's k: the SD of the clusters' true risks over their mean, the same in both arms. With strata or pairs, it is that within them.",
  },
  meanCv: {
    ...k,
    applies: isContinuous,
    label: "Variation in the mean between clusters (k)",
    help: "Hayes and Bennett's k: the SD of the clusters' true means over their mean, the same in both arms.",
  },
  controlMean: {
    kind: "number",
    above: 0,
    max: 1e15,
    required: (draft: Draft) => draft.meanCv !== undefined,
    applies: isContinuous,
    group: groups.size,
    label: "Mean under control",
    help: "In the outcome's units. It turns k into a variance.",
  },
} as const satisfies Fields;

export const variationWays: readonly Alternatives[] = [
  {
    label: "Give the clustering as",
    when: isBinary.when,
    ways: [
      { label: "An ICC", keys: ["icc"] },
      {
        label: "Hayes and Bennett's k",
        keys: ["riskCv"],
        start: ({ icc, controlRisk: p }) => ({
          riskCv: Number(Math.sqrt((Number(icc) * (1 - Number(p))) / Number(p)).toPrecision(2)) || undefined,
        }),
      },
    ],
  },
  {
    label: "Give the clustering as",
    when: ({ outcome = "continuous" }) => outcome === "continuous",
    ways: [
      { label: "An ICC", keys: ["icc"] },
      { label: "Hayes and Bennett's k", keys: ["meanCv", "controlMean"] },
    ],
  },
];

export const withoutSubclusterSize: Condition = {
  only: "without `clusterSizeRange` or `subclusterSize`",
  when: (draft) =>
    (draft.clusterSizeRange ?? draft.subclusterSize) === undefined && draft.solveFor !== "subclusterSize",
};

export const levelFields = {
  subclusters: {
    ...subclusterKeys.subclusters,
    applies: hasIcc,
    help: "Such as classes in a school. The ICC is then that of two people in different ones.",
  },
  subclusterSize: subclusterKeys.subclusterSize,
  subclusterIcc: subclusterKeys.subclusterIcc,
} as const satisfies Fields;

export const measurementFields = {
  clusterAttrition,
  baseline: { ...baselineField, applies: hasIcc },
  sampling: {
    kind: "choice",
    choices: choices({ "cross-sectional": "Different people", "closed-cohort": "The same people" }),
    default: "cross-sectional",
    applies: withBaseline,
    label: "Measured at baseline",
    help: "Whether those who are followed up are those who were measured before.",
  },
  cac: {
    kind: "number",
    min: 0,
    max: 1,
    required: true,
    applies: withBaseline,
    label: "Cluster autocorrelation",
    help: "The correlation of a cluster's true mean at two times. Often 0.6 to 0.9.",
  },
  iac: {
    kind: "number",
    min: 0,
    below: 1,
    default: 0,
    applies: whenIs("sampling", "closed-cohort"),
    label: "Individual autocorrelation",
    help: "The correlation of a person's two measurements, apart from their cluster's.",
  },
  ...subgroupFields,
  subgroupIcc: {
    kind: "number",
    min: 0,
    max: 1,
    default: 0,
    applies: subgroupFields.subgroupShare.applies,
    label: "ICC of membership",
    help: "0 if members are spread at random over the clusters, and 1 if the subgroup is a kind of cluster.",
  },
} as const satisfies Fields;

export const constraintShare = {
  kind: "number",
  above: 0,
  max: 1,
  default: 0.1,
  applies: whenIs("randomisation", "constrained"),
  label: "Share of allocations kept",
  help: "The allocation is drawn from this share of all that are possible, the best balanced first.",
} as const;

export const features: readonly AddedFeature[] = [
  { id: "losses", title: "", keys: ["clusterAttrition"] },
  ...structureFeatures,
  {
    id: "levels",
    title: "A third level",
    keys: Object.keys(levelFields),
    start: ({ icc }) => ({
      subclusters: 3,
      subclusterIcc: Math.min(0.99, Number((Number(icc ?? 0) + 0.05).toPrecision(3))),
    }),
  },
];

export const conflicts: readonly Conflict[] = [
  ...structureConflicts,
  ...conflicting(
    "riskCv meanCv",
    "mixing=logit-normal r2Strata>0 r2Cluster>0 baseline subclusters aim=subgroups",
    "Give the clustering as an ICC.",
  ),
  ...conflicting("subclusters", "baseline aim=subgroups clusterCost", "We have no formula for three levels with it."),
  ...conflicting("subclusterSize", "clusterSizeRange", "Both give the clusters' size. Keep one."),
  ...conflicting(
    "sizeEffect>0",
    "aim=subgroups baseline randomisation=matched effectSd",
    "Each chooses the analysis. Keep one.",
  ),
];
