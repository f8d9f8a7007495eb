import { choices, type Fields } from "../../../study/fields.ts";
import { regimeKeys, stageKeys, stagesField, type RegimeOptions } from "../stage-keys.ts";

export interface IqOptions extends RegimeOptions {
  readonly target: "mean" | "threshold" | "quantile";
  readonly threshold?: number;
  readonly quantile?: number;
  readonly spread: "log-linear" | "constant";
  readonly density: "normal" | "empirical";
}

/** Whether an analysis, of any method, aims at the best mean outcome. */
export const isForMean = (options: object): boolean => ((options as Partial<IqOptions>).target ?? "mean") === "mean";

export const iqKeys = {
  ...regimeKeys,
  stages: { ...stagesField(stageKeys, 2, 2), required: true, help: "The two decisions, each randomised for everyone." },
  target: {
    kind: "choice",
    choices: choices({ mean: "The mean", threshold: "The chance of passing a threshold", quantile: "A quantile" }),
    default: "mean",
    label: "Make best",
    help: "What the first treatment is chosen for. The second is the same for all three.",
  },
  threshold: {
    kind: "number",
    min: -1e15,
    max: 1e15,
    required: ({ target }) => target === "threshold",
    label: "Threshold",
    help: "The outcome to pass, such as the score that counts as remission. Needed for that target.",
  },
  quantile: {
    kind: "number",
    min: 1e-6,
    max: 0.999999,
    required: ({ target }) => target === "quantile",
    label: "Quantile",
    help: "0.1 is the outcome that a tenth fall below. Needed for that target.",
  },
  spread: {
    kind: "choice",
    choices: choices({ "log-linear": "Depends on the first stage", constant: "Constant" }),
    default: "log-linear",
    advanced: true,
    label: "Spread of second-stage effects",
    help: "The log of their variance is linear in the first stage's terms, or is constant.",
  },
  density: {
    kind: "choice",
    choices: choices({ normal: "Normal", empirical: "As in the data" }),
    default: "normal",
    advanced: true,
    label: "Shape of second-stage effects",
    help: "The data's own shape allows for skewness, but is slow for a threshold or a quantile.",
  },
} as const satisfies Fields;
