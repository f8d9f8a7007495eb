import { mostPeriods, wedgeKeys } from "../../src/estimators/stepped-wedge/keys.ts";
import { refuse, show } from "../../src/study/errors.ts";
import { choices, type Condition, type Draft, type Fields, type NumberField } from "../../src/study/fields.ts";
import { groups, keys } from "../../src/study/keys.ts";
import { outcomeKeys, whenIs } from "../../src/study/outcome-keys.ts";
import { readValue } from "../../src/study/validate.ts";
import type { StudyInputOf, StudyOf } from "../design.ts";
import { mostSequences, readLayout, validLayout } from "./layout.ts";

const withoutScenario: Condition = { only: "without `scenario`", when: (draft) => draft.scenario === undefined };

/** A scenario fixes all of these. Their types still say what every other study has. */
const planned = <F extends Fields>(fields: F): F =>
  Object.fromEntries(Object.entries(fields).map(([key, field]) => [key, { applies: withoutScenario, ...field }])) as F;

const hasSteps = whenIs("layout", "standard", "staircase");
const isContinuous = whenIs("outcome", "continuous");
const isModelBased = whenIs("formula", "gls", "marginal");
const periodCount = {
  kind: "number",
  whole: true,
  min: 0,
  max: mostPeriods,
  advanced: true,
  group: groups.design,
} as const;
const correlation = { kind: "number", min: 0, group: groups.size } as const;
const lengthOf = (list: unknown): number | undefined =>
  Array.isArray(list) && list.length > 1 ? list.length : undefined;

export const mostKnownSizes = 2000;
const validSizes = `a list of 2 to ${mostKnownSizes} whole numbers, one for each cluster, or of rows with one for each period`;

function readSizes(value: unknown, path: string): readonly number[] | readonly (readonly number[])[] {
  if (!Array.isArray(value) || value.length < 2 || value.length > mostKnownSizes) {
    refuse(path, `\`${path}\` is ${show(value)}, but must be ${validSizes}.`);
  }
  const size: NumberField = { ...keys.clusterSize, whole: true };
  const row = { ...size, kind: "list", item: { ...size, min: 0 }, maxLength: mostPeriods, default: undefined } as const;
  const item = Array.isArray(value[0]) ? row : size;
  return Array.from(value, (each, cluster) => readValue(item, each, `${path}[${cluster}]`)) as number[];
}

const formulaChoices = choices({
  gls: "Linear mixed model",
  marginal: "Marginal model (GEE)",
  ancova: "Within-period comparisons (ANCOVA)",
});
const linkChoices = choices({ logit: "Odds ratio", log: "Ratio", identity: "Difference" });

const layoutKeys = {
  layout: {
    kind: "custom",
    valid: validLayout,
    read: readLayout,
    default: "standard",
    editor: "layout",
    group: groups.design,
    label: "Layout",
    help: "Each row is a sequence of clusters that switch together, and each column a period.",
  },
  sequences: {
    kind: "number",
    whole: true,
    min: 2,
    max: mostSequences,
    default: (draft): number | undefined => lengthOf(draft.clustersPerSequence),
    defaultText: "as many as `clustersPerSequence` has; else required",
    required: true,
    applies: hasSteps,
    group: groups.design,
    label: "Sequences",
    help: "The groups of clusters that switch to treatment at different times.",
  },
  periods: {
    ...periodCount,
    min: 1,
    default: 2,
    advanced: false,
    applies: whenIs("layout", "parallel", "parallel-baseline", "crossover"),
    label: "Periods",
    help: "The times at which each cluster is measured.",
  },
  baselinePeriods: {
    ...periodCount,
    default: 1,
    applies: whenIs("layout", "standard", "staircase", "parallel-baseline"),
    label: "Periods before the first switch",
    help: "In a staircase, the periods for which each sequence is measured before its own switch.",
  },
  periodsPerStep: {
    ...periodCount,
    min: 1,
    default: 1,
    applies: hasSteps,
    label: "Periods per step",
    help: "From one switch to the next.",
  },
  transitionPeriods: {
    ...periodCount,
    default: 0,
    applies: hasSteps,
    label: "Transition periods",
    help: "Unmeasured periods at each switch, while the treatment is put in place.",
  },
  finalPeriods: {
    ...periodCount,
    default: (draft): number => (Number.isInteger(draft.periodsPerStep) ? Number(draft.periodsPerStep) : 1),
    defaultText: "`periodsPerStep`",
    applies: hasSteps,
    label: "Periods after the last switch",
    help: "In a staircase, the periods for which each sequence is measured after its own switch.",
  },
  sampling: {
    kind: "choice",
    choices: choices({
      "cross-sectional": "New people in each period",
      "closed-cohort": "The same people throughout",
      "open-cohort": "Some stay, some are replaced",
    }),
    default: "cross-sectional",
    group: groups.design,
    label: "Who is measured?",
    help: "Measuring the same people again usually adds power.",
  },
  churn: {
    kind: "number",
    min: 0,
    max: 1,
    required: true,
    applies: whenIs("sampling", "open-cohort"),
    group: groups.design,
    label: "Churn",
    help: "The share of a cluster's people in one period who are gone in the next.",
  },
  churnModel: {
    kind: "choice",
    choices: choices({ core: "A core stays; the rest come once", geometric: "Anyone may leave in any period" }),
    default: "core",
    applies: whenIs("sampling", "open-cohort"),
    group: groups.design,
    label: "Who leaves?",
    help: "Without a core, two periods share fewer people the further apart they are.",
  },
  allocation: {
    ...keys.allocation,
    applies: { only: "as 0.5; `clustersPerSequence` allocates unequally", when: () => false },
  },
} as const satisfies Fields;

const effectKeys = {
  outcome: {
    ...outcomeKeys.outcome,
    choices: choices({ continuous: "Continuous", binary: "Binary (yes or no)", count: "Count" }),
  },
  effectSize: { ...keys.effectSize, applies: isContinuous },
  difference: { ...keys.difference, applies: isContinuous },
  sd: { ...keys.sd, applies: isContinuous },
  controlRisk: { ...outcomeKeys.controlRisk, applies: whenIs("outcome", "binary") },
  treatedRisk: { ...outcomeKeys.treatedRisk, applies: whenIs("outcome", "binary") },
  controlRate: { ...outcomeKeys.controlRate, applies: whenIs("outcome", "count") },
  treatedRate: { ...outcomeKeys.treatedRate, applies: whenIs("outcome", "count") },
  direction: { ...outcomeKeys.direction, advanced: true },
  formula: {
    kind: "choice",
    choices: formulaChoices,
    open: ({ outcome }) => formulaChoices.filter(({ value }) => value !== "marginal" || outcome !== "continuous"),
    default: ({ outcome }): string => (outcome === "continuous" ? "gls" : "marginal"),
    defaultText: '"gls" for a continuous outcome, else "marginal"',
    group: groups.effect,
    label: "Planned analysis",
    help: "Size the trial for the analysis that it will get. ANCOVA assumes least, and needs the most clusters.",
  },
  link: {
    kind: "choice",
    choices: linkChoices,
    open: ({ outcome }) => linkChoices.filter(({ value }) => value !== "logit" || outcome === "binary"),
    default: ({ outcome }): string => (outcome === "binary" ? "logit" : "log"),
    defaultText: '"logit", or "log" for counts',
    applies: whenIs("formula", "marginal"),
    advanced: true,
    group: groups.effect,
    label: "Scale of the effect",
    help: "The link of the marginal model. The effect is constant on this scale.",
  },
  estimand: {
    ...wedgeKeys.estimand,
    applies: {
      only: 'when `formula` is "ancova", or with `scenario`',
      when: (draft) => draft.formula === "ancova" || draft.scenario !== undefined,
    },
    advanced: true,
    group: groups.effect,
  },
  periodTrend: {
    kind: "number",
    min: -1e15,
    max: 1e15,
    default: 0,
    advanced: true,
    group: groups.effect,
    label: "Change over the trial under control",
    help: "From the first period to the last, on the link's scale or else the outcome's. Risks and rates are those of the first period.",
  },
  binaryVariance: {
    kind: "choice",
    choices: choices({ average: "Mean of the two arms'", "within-pooled": "Pooled, taken as within clusters" }),
    default: "average",
    applies: {
      only: 'for a binary outcome, unless `formula` is "marginal"',
      when: (draft) => draft.outcome === "binary" && draft.formula !== "marginal",
    },
    advanced: true,
    group: groups.effect,
    label: "Variance of a binary outcome",
    help: "The first is the Shiny CRT Calculator's, the second swCRTdesign's.",
  },
  varianceRatio: {
    kind: "number",
    above: 0,
    max: 1e6,
    defaultText: "1/((1 − `icc`)(1 − `iac`))",
    applies: whenIs("outcome", "count"),
    advanced: true,
    group: groups.effect,
    label: "Variance of a count over its mean",
    help: "By default, counts are Poisson apart from the variation between clusters and people.",
  },
  effectSd: {
    kind: "number",
    min: 0,
    max: 1e15,
    default: 0,
    applies: whenIs("formula", "gls", "ancova"),
    advanced: true,
    group: groups.effect,
    label: "Variation of the effect between clusters",
    help: "Its standard deviation, in the units in which the effect is given.",
  },
  effectCurve: {
    kind: "list",
    item: { kind: "number", min: -100, max: 100, label: "Share", help: "A multiple of the effect." },
    minLength: 1,
    maxLength: mostPeriods,
    default: [1],
    advanced: true,
    group: groups.effect,
    label: "True effect by time since the switch",
    help: "Shares of the full effect in a cluster's 1st, 2nd, … treated period, such as 0, 0.5, 1. The last repeats.",
  },
  effectModel: { ...wedgeKeys.effectModel, applies: isModelBased, group: groups.effect },
  exposureWeights: { ...wedgeKeys.exposureWeights, group: groups.effect },
  timeModel: { ...wedgeKeys.timeModel, applies: isModelBased, group: groups.effect },
  r2Cluster: { ...keys.r2Cluster, applies: isContinuous },
  r2Individual: { ...keys.r2Individual, applies: isContinuous },
} as const satisfies Fields;

const withoutKnownSizes: Condition = {
  only: "without `clusterSizes` or `scenario`",
  when: (draft) => draft.clusterSizes === undefined && draft.scenario === undefined,
};

const sizeKeys = {
  clustersPerSequence: {
    kind: "list",
    item: { ...keys.clusters, min: 1 },
    minLength: 2,
    maxLength: mostSequences,
    defaultText: "equal",
    group: groups.size,
    label: "Clusters in each sequence",
    help: "In the order of the layout's rows, such as 6, 3, 2, 5.",
  },
  clusterSize: {
    ...keys.clusterSize,
    required: false,
    label: "Participants per cluster per period",
    help: "The average number measured in one cluster in one period, before any are lost.",
  },
  clusterSizes: {
    kind: "custom",
    valid: validSizes,
    read: readSizes,
    group: groups.size,
    label: "Size of each cluster",
    help: "People per period, in sequence order, such as [15, 100, 35]. In a row for each cluster, 0 is not measured.",
  },
  clusterSizeCv: { ...keys.clusterSizeCv, max: undefined, below: 1, applies: withoutKnownSizes },
  sizeAdjustment: {
    ...keys.sizeAdjustment,
    applies: {
      only: 'without `clusterSizes`, when `formula` is "gls" or "marginal"',
      when: (draft) => isModelBased.when(draft) && withoutKnownSizes.when(draft),
    },
    help: "Neither is a bound on the power, so check by simulation.",
  },
  icc: { ...keys.icc, help: "How alike two people in one cluster are in the same period. Often 0.01 to 0.1." },
  cac: {
    ...correlation,
    max: 1,
    default: 1,
    label: "Cluster autocorrelation (CAC)",
    help: "The share of the ICC that is left between two periods. 1 is the most hopeful; 0.8 is a common choice.",
  },
  correlation: {
    kind: "choice",
    choices: choices({ nested: "Once, for any two periods", decay: "Again with each period apart" }),
    default: "nested",
    group: groups.size,
    label: "The correlation drops by the CAC",
    help: "Under decay, periods that are further apart are less alike.",
  },
  iac: {
    ...correlation,
    below: 1,
    default: 0,
    applies: whenIs("sampling", "closed-cohort", "open-cohort"),
    label: "Individual autocorrelation (IAC)",
    help: "How alike one person's outcomes in two periods are, apart from their cluster.",
  },
  attrition: { ...keys.attrition, help: "The share of measurements that are missed, each independently: 0.1 for 10%." },
} as const satisfies Fields;

export const fields = {
  ...planned(layoutKeys),
  ...planned(effectKeys),
  clusters: {
    ...keys.clusters,
    default: (draft: Draft): number | undefined =>
      draft.clustersPerSequence ? undefined : lengthOf(draft.clusterSizes),
    defaultText: "as many as `clusterSizes` has",
    required: (draft: Draft): boolean => draft.scenario !== undefined,
    help: "In all sequences together, shared equally between them.",
  },
  ...planned(sizeKeys),
  power: keys.power,
  alpha: keys.alpha,
  sides: keys.sides,
  test: { ...keys.test, default: "t", help: "t holds under the recommended analysis. Most other calculators use z." },
  df: { ...keys.df, defaultText: "clusters minus 2" },
  scenario: {
    kind: "choice",
    choices: choices({
      "chen-li-size": "Study I: effect grows with size",
      "chen-li-1": "Study II, scenario I",
      "chen-li-2": "Study II, scenario II",
      "chen-li-3": "Study II, scenario III",
      "chen-li-4": "Study II, scenario IV",
    }),
    advanced: true,
    group: groups.simulation,
    label: "Scenario of Chen and Li",
    help: "Replaces the whole design with one from their simulations. It can be simulated, but has no formula.",
  },
} as const satisfies Fields;

/** With `clustersPerSequence` it has no `clusters`, and with `scenario` little else. */
export type Wedge = StudyOf<typeof fields>;

/** A study of the design `stepped-wedge`. */
export type SteppedWedgeStudy = StudyInputOf<"stepped-wedge", typeof fields>;
