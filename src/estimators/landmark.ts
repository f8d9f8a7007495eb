// What the analyses of survival to a landmark share: their options, limits and warnings.
import { tiesField } from "../models/survival/cox.ts";
import { refuse } from "../study/errors.ts";
import { choices, type Fields } from "../study/fields.ts";
import { formatInput, formatNumber } from "../study/format.ts";
import type { Warning } from "../study/results.ts";

export const landmarkKeys = {
  landmark: {
    kind: "number",
    above: 0,
    max: 1e15,
    required: true,
    label: "Landmark time",
    help: "The time at which the arms are compared, in the units of the time column.",
  },
  censoringModel: {
    kind: "choice",
    choices: choices({ marginal: "The same for everyone in an arm", cox: "Cox model on the covariates" }),
    default: "marginal",
    advanced: true,
    label: "Model for loss to follow-up",
    help: "Choose the Cox model if the covariates predict who is lost.",
  },
  ties: { ...tiesField, default: "efron" },
  folds: {
    kind: "number",
    whole: true,
    min: 1,
    max: 20,
    default: 1,
    advanced: true,
    label: "Folds for cross-fitting",
    help: "Above 1, each participant's predictions come from models fitted without their fold.",
  },
} as const satisfies Fields;

/** Refuses, at once, a sum over participants and times that would run for minutes. */
export function checkWork(participants: number, times: number): void {
  if (participants * times <= 1e9) return;
  refuse(
    "time",
    `This analysis sums over ${formatInput(participants)} participants at ${formatInput(times)} distinct times, and the limit is a billion pairs. Round \`time\` to coarser units.`,
  );
}

export const unboundedWeights = "A weight is infinite: the covariates all but determine the arm or who is observed.";

/** `largest` is the most participants that any one stands for. */
export function weightWarnings(largest: number, participants: number): Warning[] {
  if (largest <= Math.max(20, participants / 10)) return [];
  const message = `One participant is weighted to stand for ${formatNumber(largest)} of ${formatInput(participants)}, so the estimate is unstable. Use fewer covariates or an earlier landmark.`;
  return [{ code: "extreme-weights", message, key: "covariates" }];
}
