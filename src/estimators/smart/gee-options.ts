import { choices, type Fields, type Values } from "../../study/fields.ts";
import { keys } from "../../study/keys.ts";
import { outcomeKeys, whenIs } from "../../study/outcome-keys.ts";
import { analysisKeys } from "../estimator.ts";
import { pathKeys } from "./paths.ts";
import { marginKey, secondUnitKey, smartKeys } from "./tree-keys.ts";

export const geeFields = {
  outcome: analysisKeys.outcome,
  ...pathKeys,
  cluster: {
    ...analysisKeys.cluster,
    default: undefined,
    defaultText: '"cluster" if the table has it; else each row is a unit',
  },
  covariates: analysisKeys.covariates,
  ...smartKeys,
  secondUnit: { ...secondUnitKey, advanced: true },
  margin: { ...marginKey, advanced: true },
  direction: {
    ...outcomeKeys.direction,
    default: undefined,
    defaultText: "an increase",
    applies: whenIs("aim", "best-regime"),
    label: "A better outcome is",
    help: 'With "decrease", the regime with the lowest mean is the best.',
  },
  family: {
    kind: "choice",
    choices: choices({ gaussian: "Continuous (identity link)", binomial: "Binary (logit link)" }),
    default: "gaussian",
    label: "Outcome type",
    help: "A binary outcome gives a log odds ratio.",
  },
  correlation: {
    kind: "choice",
    choices: choices({ exchangeable: "Exchangeable", independence: "Independence" }),
    defaultText: '"exchangeable" for a continuous outcome in clusters',
    advanced: true,
    label: "Working correlation",
    help: "Negative estimates of the ICC are set to 0 (Pan's adjustment 1).",
  },
  workingVariance: {
    kind: "choice",
    choices: choices({ "by-regime": "One for each regime", pooled: "Pooled" }),
    defaultText: '"by-regime" with clusters, else "pooled"',
    advanced: true,
    label: "Working covariance",
    help: "Whether each regime has its own variance and ICC. Second-stage aims always pool.",
  },
  iterations: {
    kind: "number",
    whole: true,
    min: 1,
    max: 10_000,
    default: 100,
    advanced: true,
    label: "Most updates",
    help: "The most updates of the working covariance. NeCamp uses 2.",
  },
  weights: {
    kind: "choice",
    choices: choices({ known: "Known from the design", estimated: "Estimated from the trial" }),
    default: "known",
    advanced: true,
    label: "Weights",
    help: "Estimated weights use the observed shares of each treatment, and the variance allows for that.",
  },
  variance: {
    kind: "choice",
    choices: choices({ md: "Bias-corrected sandwich", robust: "Plain sandwich" }),
    default: "md",
    label: "Variance estimator",
    help: "The correction is Mancl and DeRouen's, as extended by Pan (adjustment 4).",
  },
  test: { ...keys.test, default: "t", help: "t has units minus coefficients degrees of freedom (Pan's adjustment 2)." },
  df: keys.df,
  dfAdjustment: {
    kind: "boolean",
    default: false,
    advanced: true,
    label: "Scale the variance by N/(N − K)",
    help: "For N units and K coefficients (Pan's adjustment 3).",
  },
  alpha: analysisKeys.alpha,
} as const satisfies Fields;

export type GeeOptions = Values<typeof geeFields>;
