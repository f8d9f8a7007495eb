import { structures } from "../../src/estimators/smart/structure.ts";
import { roundUp } from "../../src/numerics/rounding.ts";
import { choices, type Condition, type Fields, type ListField } from "../../src/study/fields.ts";
import { groups, keys } from "../../src/study/keys.ts";
import { outcomeKeys, whenIs } from "../../src/study/outcome-keys.ts";
import { readValue } from "../../src/study/validate.ts";
import type { StudyInputOf, StudyOf } from "../core/design.ts";
import { cellsKey } from "../shared/smart/cells.ts";
import {
  byEffect,
  continuous,
  designKeys,
  effectKeys,
  isContinuous,
  isNoPilot,
  planKeys,
} from "../shared/smart/inputs.ts";
import { largeSample } from "../shared/smart/small-sample.ts";
import { relativeEffectKeys } from "../shared/relative-effect.ts";

const measuredOnce: Condition = {
  only: "for a continuous outcome without `times`, `cells` or `regimeCovariance`, outside a pilot",
  when: (draft) => byEffect.when(draft) && draft.times === undefined && draft.regimeCovariance === undefined,
};

const repeated: Condition = { only: "with `times`", when: (draft) => draft.times !== undefined };

const { item: cell } = cellsKey;
const meansOverTime: ListField = { ...cell.fields.mean, kind: "list", item: cell.fields.mean, maxLength: 100 };

const cellFields = {
  ...cell.fields,
  mean: {
    kind: "custom",
    valid: "a number; with `times`, a list of one for each visit",
    read: (value, path) =>
      readValue(Array.isArray(value) ? meansOverTime : cell.fields.mean, value, path) as number | readonly number[],
    required: true,
    label: "Mean",
    help: "The mean outcome.",
  },
  icc: { ...cell.fields.icc, applies: { only: "for clusters", when: () => false } },
} as const satisfies Fields;

export const fields = {
  ...designKeys,
  responseRate: planKeys.responseRate,
  minPerCell: planKeys.minPerCell,
  outcome: {
    ...outcomeKeys.outcome,
    choices: choices({ continuous: "Continuous", binary: "Binary (yes or no)", survival: "Time to an event" }),
    applies: isNoPilot,
  },
  cells: {
    ...cellsKey,
    item: { ...cell, fields: cellFields },
    applies: continuous,
    help: "The mean and variance on every path. With visit times, give a mean for each visit, such as [0, 1, 2].",
  },
  ...effectKeys,
  times: {
    kind: "list",
    item: { kind: "number", min: 0, max: 1e6, label: "Time", help: "In any unit." },
    minLength: 3,
    maxLength: 100,
    defaultText: "one measurement, at the end",
    applies: {
      only: 'for a continuous outcome when `aim` is "regimes"',
      when: (draft) => isContinuous(draft) && draft.aim === "regimes",
    },
    group: groups.effect,
    label: "Visit times, if measured repeatedly",
    help: "Three or more from baseline, such as 0, 6, 12. The effect is then the difference at the last visit.",
  },
  changeTime: {
    kind: "number",
    above: 0,
    max: 1e6,
    default: ({ times }): number | undefined =>
      Array.isArray(times) && times.length >= 3 ? (times[(times.length - 1) >> 1] as number) : undefined,
    defaultText: "the middle visit",
    applies: repeated,
    group: groups.effect,
    label: "Last visit before re-randomisation",
    help: "One of the visit times, other than the first and last.",
  },
  iac: {
    kind: "number",
    min: 0,
    below: 1,
    required: true,
    applies: repeated,
    group: groups.effect,
    label: "Correlation within a person",
    help: "Between two of one person's visits; adjacent ones if it fades. If unsure, lower is safer.",
  },
  correlation: {
    kind: "choice",
    choices: choices({ exchangeable: "The same for any two visits", ar1: "Fading with each visit (AR1)" }),
    default: "exchangeable",
    applies: repeated,
    advanced: true,
    group: groups.effect,
    label: "Pattern of correlation",
    help: "How the correlation depends on the visits between two measurements.",
  },
  bound: {
    kind: "choice",
    choices: choices({ conservative: "Conservative", sharp: "Sharp" }),
    default: "conservative",
    applies: repeated,
    advanced: true,
    group: groups.effect,
    label: "Seewald's bound",
    help: "For three visits with one correlation. Any other schedule uses the sharp variance.",
  },
  treatedRisk: {
    ...outcomeKeys.treatedRisk,
    required: false,
    applies: whenIs("outcome", "binary"),
    label: "Risk under the first of the two compared",
    help: "The share who have the outcome under the first regime, or under A or C: 0.6 for 60%.",
  },
  controlRisk: {
    ...outcomeKeys.controlRisk,
    applies: whenIs("outcome", "binary"),
    label: "Risk under the second",
    help: "The share who have it under the second regime, or under B or D.",
  },
  hazardRatio: {
    ...outcomeKeys.hazardRatio,
    required: false,
    not: 1,
    applies: whenIs("outcome", "survival"),
    help: "The first regime over the second. Below 1, the first delays the event.",
  },
  riskRatio: {
    ...relativeEffectKeys.riskRatio,
    help: "The risk under the first of the two over that under the second.",
  },
  oddsRatio: {
    ...relativeEffectKeys.oddsRatio,
    help: "The odds under the first of the two over those under the second.",
  },
  relativeReduction: { ...relativeEffectKeys.relativeReduction, not: 0 },
  eventProbability: {
    kind: "number",
    min: 1e-6,
    below: 1,
    required: true,
    applies: whenIs("outcome", "survival"),
    group: groups.effect,
    label: "Chance of an observed event",
    help: "The share who have the event during follow-up, averaged over the two regimes.",
  },
  direction: {
    ...outcomeKeys.direction,
    default: ({ solveFor }): string | undefined => (solveFor === "relativeReduction" ? "decrease" : undefined),
    defaultText: "a higher risk, a lower hazard, or a reduction",
    applies: whenIs("outcome", "binary", "survival"),
    advanced: true,
  },
  r2Individual: { ...keys.r2Individual, applies: measuredOnce },
  covariateSlope: planKeys.covariateSlope,
  n: keys.n,
  attrition: { ...keys.attrition, applies: isNoPilot },
  power: planKeys.power,
  alpha: keys.alpha,
  sides: keys.sides,
  test: {
    ...keys.test,
    choices: [{ value: "auto", label: `t below ${largeSample} participants, else z` }, ...keys.test.choices],
    default: "auto",
    help: "z gives the published formulas, which overstate the power of a small trial. t allows for that.",
  },
  df: { ...keys.df, defaultText: "participants analysed minus coefficients" },
  varianceInflation: { ...planKeys.varianceInflation, applies: whenIs("test", "t", "z") },
  responseGap: { ...planKeys.responseGap, applies: measuredOnce },
  decisionTime: {
    kind: "number",
    above: 0,
    below: 1,
    default: 0.25,
    applies: whenIs("outcome", "survival"),
    advanced: true,
    group: groups.simulation,
    label: "When response is assessed",
    help: "As a share of follow-up. Whoever has the event before then is not randomised again.",
  },
  covariateClip: planKeys.covariateClip,
  redrawEmptyCells: planKeys.redrawEmptyCells,
} as const satisfies Fields;

export type Smart = StudyOf<typeof fields>;

/** A study of the design `smart`. */
export type SmartStudy = StudyInputOf<"smart", typeof fields>;

export const hasCovariate = (study: Smart): boolean => Boolean(study.r2Individual || study.covariateSlope);

/** K: the mean model's terms, and the covariate's slope. Repeated measures add a baseline and two early slopes. */
export const coefficientCount = (study: Smart): number =>
  structures[study.smartType].termNames.length + (study.times ? 3 : 0) + Number(hasCovariate(study));

export const retained = ({ attrition = 0 }: Smart): number => 1 - attrition;

export const fewestParticipants = (study: Smart): number => roundUp((coefficientCount(study) + 2) / retained(study));
