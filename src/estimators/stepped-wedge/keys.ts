// Keys that mean the same in a stepped-wedge study and in its analyses.
import { sum } from "../../numerics/sums.ts";
import { choices, type Fields } from "../../study/fields.ts";
import { whenIs } from "../../study/outcome-keys.ts";

export const mostPeriods = 120;

export const wedgeKeys = {
  timeModel: {
    kind: "choice",
    choices: choices({ categorical: "A separate effect for each period", linear: "A linear trend", none: "None" }),
    default: "categorical",
    advanced: true,
    label: "Period effects in the analysis",
    help: "Anything less than an effect for each period risks mistaking a change over time for the treatment.",
  },
  batchPeriodEffects: {
    kind: "choice",
    choices: choices({
      batch: "Each batch has its own",
      calendar: "Shared, by the calendar",
      "time-on-trial": "Shared, by time since a batch began",
    }),
    default: "batch",
    advanced: true,
    label: "Period effects of the batches",
    help: "Sharing them can add much power, but assumes one trend for all batches.",
  },
  effectModel: {
    kind: "choice",
    choices: choices({ immediate: "Immediate and constant", "exposure-time": "Varying with time since the switch" }),
    default: "immediate",
    advanced: true,
    label: "Effect assumed by the analysis",
    help: "Letting the effect vary protects against a delayed effect, but often doubles the variance.",
  },
  exposureWeights: {
    kind: "list",
    item: { kind: "number", min: 0, max: 1e9, label: "Weight", help: "The weight of one exposure time." },
    minLength: 1,
    maxLength: mostPeriods,
    defaultText: "equal",
    applies: whenIs("effectModel", "exposure-time"),
    advanced: true,
    label: "Weights of the exposure times",
    help: "The effect reported is this weighted mean of the effects 1, 2, … periods into treatment.",
  },
  estimand: {
    kind: "choice",
    choices: choices({ individual: "Each person", period: "Each period", cell: "Each cluster in each period" }),
    default: "individual",
    label: "Average effect gives equal weight to",
    help: "The three differ when the effect depends on a cluster's size or on the period.",
  },
} as const satisfies Fields;

export type TimeModel = (typeof wedgeKeys.timeModel.choices)[number]["value"];
export type BatchPeriodEffects = (typeof wedgeKeys.batchPeriodEffects.choices)[number]["value"];
export type Estimand = (typeof wedgeKeys.estimand.choices)[number]["value"];

/** Weights that sum to 1, equal unless given. */
export function exposureShares(weights: readonly number[] | undefined, count: number): number[] {
  const given = weights ?? new Array<number>(count).fill(1);
  const total = sum(given);
  return given.map((weight) => weight / total);
}
