// Keys of the outcome, its effect and the analysis that is planned for it.
import { mostPeriods, wedgeKeys } from "../../src/estimators/stepped-wedge/keys.ts";
import { choices, type Fields } from "../../src/study/fields.ts";
import { groups, keys } from "../../src/study/keys.ts";
import { outcomeKeys, whenIs } from "../../src/study/outcome-keys.ts";
import { relativeEffectKeys } from "../shared/relative-effect.ts";

const isContinuous = whenIs("outcome", "continuous");
export const isModelBased = whenIs("formula", "gls", "marginal");

const formulaChoices = choices({
  gls: "Linear mixed model",
  marginal: "Marginal model (GEE)",
  ancova: "Within-period comparisons (ANCOVA)",
});
const linkChoices = choices({ logit: "Odds ratio", log: "Ratio", identity: "Difference" });

export const effectKeys = {
  outcome: {
    ...outcomeKeys.outcome,
    choices: choices({ continuous: "Continuous", binary: "Binary (yes or no)", count: "Count" }),
  },
  effectSize: { ...keys.effectSize, applies: isContinuous },
  difference: { ...keys.difference, applies: isContinuous },
  sd: { ...keys.sd, applies: isContinuous },
  controlRisk: { ...outcomeKeys.controlRisk, applies: whenIs("outcome", "binary") },
  treatedRisk: { ...outcomeKeys.treatedRisk, required: false, applies: whenIs("outcome", "binary") },
  controlRate: { ...outcomeKeys.controlRate, applies: whenIs("outcome", "count") },
  treatedRate: { ...outcomeKeys.treatedRate, required: false, applies: whenIs("outcome", "count") },
  ...relativeEffectKeys,
  direction: {
    ...outcomeKeys.direction,
    default: ({ solveFor }): string => (solveFor === "relativeReduction" ? "decrease" : "increase"),
    defaultText: '"decrease" for a relative reduction, else "increase"',
    advanced: true,
  },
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
