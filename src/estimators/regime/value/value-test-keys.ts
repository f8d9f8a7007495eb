// The options that the two tests of an optimal regime's value share with the design that is sized for them.
import { refuse } from "../../../study/errors.ts";
import type { Fields } from "../../../study/fields.ts";
import { keys } from "../../../study/keys.ts";
import type { Roles } from "../../declaration.ts";
import {
  modelRoles,
  modelKeys,
  regimeKeys,
  stageKeys,
  stagesField,
  termList,
  type RegimeOptions,
  type Stage,
} from "../stage-keys.ts";

const nextKeys = {
  nextMain: {
    ...termList,
    defaultText: "the predictors of the outcome",
    advanced: true,
    label: "Predictors of the second-stage effect",
    help: "First stage and normality-based test only.",
  },
  nextContrast: {
    ...termList,
    defaultText: "the tailoring variables",
    advanced: true,
    label: "Predictors of how this treatment changes that effect",
    help: "First stage and normality-based test only.",
  },
} as const satisfies Fields;

const eligible = {
  ...stageKeys.eligible,
  advanced: false,
  label: "Who was randomised again",
  help: "Second stage only: a 0/1 column, such as non-response. Rows with 0 may hold blanks, and keep their outcome.",
} as const;

export const twoStagesField = {
  ...stagesField({ ...modelKeys, eligible, ...nextKeys }, 2, 2),
  firstOnly: Object.keys(nextKeys),
  laterOnly: ["eligible"],
  help: "The two decisions, each randomised 1:1. Use only what is known before each decision.",
} as const;

export const standardCareField = {
  kind: "number",
  min: -1e15,
  max: 1e15,
  label: "Mean outcome under standard care",
  help: "A known figure that the optimal regime is tested against. The trial has no control arm.",
} as const;

export const valueSdField = {
  kind: "number",
  min: 1e-15,
  max: 1e15,
  label: "SD of the regime's estimated value",
  help: "Its standard error times the square root of the trial's size.",
} as const;

export const searchKeys = {
  setAlpha: {
    kind: "number",
    min: 1e-12,
    below: 0.5,
    default: 0.01,
    advanced: true,
    label: "Error spent on the confidence set",
    help: "The part of the one-sided level that covers the models' coefficients.",
  },
  searchPoints: {
    kind: "number",
    whole: true,
    min: 0,
    max: 10_000,
    default: 100,
    advanced: true,
    label: "Points searched",
    help: "Random points of the confidence set at which the bound is worked out. Size and test with the same search.",
  },
  searchStarts: {
    kind: "number",
    whole: true,
    min: 0,
    max: 100,
    default: 3,
    advanced: true,
    label: "Descents",
    help: "How many of the lowest points are followed further down.",
  },
} as const satisfies Fields;

export const valueTestKeys = {
  stages: { ...twoStagesField, required: true },
  outcome: regimeKeys.outcome,
  better: regimeKeys.better,
  standardCareMean: { ...standardCareField, required: true },
  alpha: keys.alpha,
  sides: { ...keys.sides, help: "The test looks only for a benefit, at the level `alpha` divided by this." },
} as const satisfies Fields;

export interface ValueTestOptions extends RegimeOptions {
  readonly standardCareMean: number;
  readonly sides: 1 | 2;
}

export interface SearchOptions {
  readonly setAlpha: number;
  readonly searchPoints: number;
  readonly searchStarts: number;
}

export const levelOf = ({ alpha, sides }: { readonly alpha: number; readonly sides: number }): number => alpha / sides;

export function checkSecondStage(stages: readonly Stage[], prefix: string): void {
  for (const name of ["nextMain", "nextContrast"] as const) {
    const key = `${prefix}stages[1].${name}`;
    if (stages[1][name]) refuse(key, `\`${key}\` is given, but only the first stage has a next one. Leave it out.`);
  }
  const key = `${prefix}stages[0].eligible`;
  if (stages[0].eligible) refuse(key, `\`${key}\` is given, but everyone is randomised at first. Leave it out.`);
}

export function checkSetAlpha(setAlpha: number, limit: number, limitName: string, prefix = ""): void {
  if (setAlpha < limit - 1e-15) return;
  const key = `${prefix}setAlpha`;
  refuse(key, `\`${key}\` is ${setAlpha}, but must be below ${limitName}, which is ${Number(limit.toPrecision(6))}.`);
}

export const valueTestRoles: Roles = {
  ...modelRoles,
  "stages[].eligible": "indicator",
  "stages[].nextMain": "term",
  "stages[].nextContrast": "term",
  outcome: "outcome",
};
