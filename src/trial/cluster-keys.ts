// The study keys of strata, subclusters and lost clusters. Only the designs that take them load them.
import { choices, type Condition, type Fields } from "../study/fields.ts";
import { groups } from "../study/keys.ts";
import { whenIs } from "../study/outcome-keys.ts";
import { randomisationKeys, type Randomisation } from "./keys.ts";

const count = { kind: "number", whole: true, min: 2, max: 100_000, advanced: true, group: groups.design } as const;
const isStratified = whenIs("randomisation", "stratified");

/** In place of `randomisationKeys`, for a design that can be stratified. */
export const stratifiedKeys = {
  randomisation: {
    ...randomisationKeys.randomisation,
    choices: [...randomisationKeys.randomisation.choices, ...choices({ stratified: "In blocks, within strata" })],
  },
  blockSize: { ...randomisationKeys.blockSize, applies: whenIs("randomisation", "blocked", "stratified") },
  strata: {
    ...count,
    required: (draft): boolean => draft.stratumSize === undefined,
    applies: isStratified,
    label: "Strata",
    help: "The number of groups, such as regions, that are each randomised apart.",
  },
  stratumSize: {
    ...count,
    applies: isStratified,
    label: "Size of a stratum",
    help: "In place of their number: how many are randomised in each.",
  },
} as const satisfies Fields;

export type Stratification = Randomisation;

/** The generated columns of a trial's cluster-level covariates: h, h2, h3 and so on. */
export const balancedNames = (count: number): string[] =>
  Array.from({ length: count }, (_, at) => `h${at > 0 ? at + 1 : ""}`);

export const clusterAttrition = {
  kind: "number",
  min: 0,
  max: 0.9,
  default: 0,
  advanced: true,
  group: groups.size,
  label: "Share of clusters lost",
  help: "The chance that a whole cluster gives no data: 0.1 for 10%.",
} as const;

export const withSubclusters: Condition = {
  only: "with `subclusters`",
  when: (draft) => draft.subclusters !== undefined || draft.solveFor === "subclusters",
};

export const subclusterKeys = {
  subclusters: {
    ...count,
    min: 1,
    group: groups.size,
    label: "Subclusters in each cluster",
    help: "Such as wards in a hospital. The ICC is then that of two people in different ones.",
  },
  subclusterSize: {
    kind: "number",
    min: 1,
    max: 1_000_000,
    applies: withSubclusters,
    group: groups.size,
    label: "Participants per subcluster",
    help: "In place of the cluster's total.",
  },
  subclusterIcc: {
    kind: "number",
    min: 0,
    below: 1,
    required: true,
    applies: withSubclusters,
    group: groups.size,
    label: "Correlation within a subcluster",
    help: "Of two people in the same one. It includes the ICC, and so is never below it.",
  },
} as const satisfies Fields;
