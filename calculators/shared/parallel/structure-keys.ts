// How a parallel trial is randomised and measured, whether of people or of clusters.
import { choices, type Draft, type Fields, type Values } from "../../../src/study/fields.ts";
import { groups } from "../../../src/study/keys.ts";
import { whenIs } from "../../../src/study/outcome-keys.ts";
import { stratifiedKeys } from "../../../src/trial/cluster-keys.ts";
import { conflicting, type Conflict } from "../../../src/trial/combinations.ts";
import type { Randomisation } from "../../../src/trial/keys.ts";
import { hasStrata } from "../../../src/trial/strata.ts";
import type { AddedFeature } from "../../core/design.ts";
import { isContinuous } from "./inputs.ts";

export const parallelRandomisations = [
  ...stratifiedKeys.randomisation.choices,
  ...choices({ matched: "Within matched pairs", constrained: "Constrained, to balance covariates" }),
] as const;

export const strataFields = {
  blockSize: stratifiedKeys.blockSize,
  strata: { ...stratifiedKeys.strata, label: "Strata or sites" },
  stratumSize: stratifiedKeys.stratumSize,
  r2Strata: {
    kind: "number",
    min: 0,
    below: 1,
    default: 0,
    applies: {
      only: "to a continuous outcome in strata or pairs",
      when: (draft) => isContinuous.when(draft) && hasStrata(draft),
    },
    label: "Variance explained by strata or pairs",
    help: "The share of the variance between those randomised that lies between strata. For pairs it is the matching correlation; for people in sites, the sites' ICC.",
  },
  effectSd: {
    kind: "number",
    min: 0,
    max: 1e15,
    defaultText: "none: one effect in every stratum",
    applies: {
      only: "to a continuous outcome in strata",
      when: (draft) => isContinuous.when(draft) && draft.randomisation === "stratified",
    },
    label: "SD of the effect between sites",
    help: "In the effect's units. Giving it, even as 0, makes a multisite trial, whose claim is for sites in general.",
  },
} as const satisfies Fields;

export const baselineField = {
  kind: "choice",
  choices: choices({ ancova: "Adjust for it (ANCOVA)", change: "Analyse the change" }),
  group: groups.effect,
  label: "Baseline measurement",
  help: "How the analysis uses a measurement of the outcome made before randomisation.",
} as const;

export const subgroupFields = {
  aim: {
    kind: "choice",
    choices: choices({ overall: "The overall effect", subgroups: "A difference between subgroups" }),
    default: "overall",
    applies: isContinuous,
    label: "Size the trial for",
    help: "For subgroups, the effect that you give is that in the subgroup less that in everyone else.",
  },
  subgroupShare: {
    kind: "number",
    min: 0.001,
    max: 0.999,
    required: true,
    applies: whenIs("aim", "subgroups"),
    label: "Share in the subgroup",
    help: "0.3 if 30% of participants belong to it.",
  },
} as const satisfies Fields;

export type Structure = Randomisation &
  Partial<Values<typeof strataFields> & Values<typeof subgroupFields>> & { readonly baseline?: "ancova" | "change" };

const keysOf = (keys: string): string[] => keys.split(" ");

export const structureFeatures: readonly AddedFeature[] = [
  {
    id: "randomisation",
    title: "Strata, pairs or other randomisation",
    keys: keysOf("randomisation strata stratumSize r2Strata effectSd constraintShare"),
  },
  {
    id: "baseline",
    title: "A baseline measurement",
    keys: keysOf("baseline baselineCorrelation sampling cac iac"),
    start: (): Draft => ({ baseline: "ancova", baselineCorrelation: 0.5, cac: 0.8 }),
  },
  {
    id: "subgroups",
    title: "A difference between subgroups",
    keys: keysOf("aim subgroupShare subgroupIcc"),
    start: (): Draft => ({ aim: "subgroups", subgroupShare: 0.5 }),
  },
];

export const structureConflicts: readonly Conflict[] = [
  ...conflicting("baseline", "r2Individual>0 r2Cluster>0", "The baseline is the covariate. Keep one."),
  ...conflicting(
    "aim=subgroups",
    "margin baseline randomisation=matched effectSd treatedSd",
    "We have no formula for subgroups with it.",
  ),
];
