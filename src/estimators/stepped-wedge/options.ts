// Options that several of the stepped-wedge analyses take.
import { choices, type Fields } from "../../study/fields.ts";
import { keys } from "../../study/keys.ts";
import { treatedField } from "../../table/codes.ts";
import { analysisKeys } from "../estimator.ts";
import { tOptions } from "../parallel/options.ts";
import { wedgeKeys } from "./keys.ts";

export const columnKeys = {
  outcome: analysisKeys.outcome,
  treatment: {
    ...analysisKeys.treatment,
    help: "The column that says whether the cluster was treated in that period.",
  },
  treated: treatedField,
  cluster: analysisKeys.cluster,
  period: {
    kind: "column",
    default: "period",
    label: "Period",
    help: "The column of periods: numbers, dates, months or quarters.",
  },
} as const satisfies Fields;

export const testKeys = {
  test: { ...keys.test, default: "t" },
  df: { ...keys.df, defaultText: "clusters minus 2" },
  alpha: analysisKeys.alpha,
  margin: tOptions.margin,
} as const satisfies Fields;

export const batchKeys = {
  batch: {
    kind: "column",
    advanced: true,
    label: "Batch",
    help: "For a trial in batches, the column of each cluster's batch. A batch starts at its first period in the data.",
  },
  batchPeriodEffects: {
    ...wedgeKeys.batchPeriodEffects,
    applies: { only: "with `batch`", when: (draft) => draft.batch !== undefined },
  },
} as const satisfies Fields;

export const strata = {
  kind: "column",
  advanced: true,
  label: "Strata",
  help: "The column of the strata in which clusters were randomised. Each but the first costs a degree of freedom.",
} as const;

/** For the methods that fit each cell's events. */
export const cellKeys = {
  covariates: {
    ...analysisKeys.covariates,
    default: undefined,
    help: "Columns that are the same for everyone in a cluster and period. One that never changes in a cluster costs a degree of freedom.",
  },
  strata,
  family: {
    kind: "choice",
    choices: choices({ binomial: "Binary", poisson: "Count" }),
    default: "binomial",
    label: "Outcome type",
    help: "A binary outcome is coded 0 and 1.",
  },
} as const satisfies Fields;

export const mixedKeys = {
  correlation: {
    kind: "choice",
    choices: choices({
      exchangeable: "The same across periods",
      nested: "Lower between periods than within",
      decay: "Decaying with time",
    }),
    default: "nested",
    label: "Correlation in a cluster",
    help: "A structure simpler than the truth makes the model-based standard error too small.",
  },
  variance: {
    kind: "choice",
    choices: choices({ model: "Model-based", robust: "Plain sandwich", md: "Bias-corrected sandwich" }),
    default: "model",
    label: "Variance estimator",
    help: "Mancl and DeRouen's corrected sandwich holds when the correlation is wrong or the effect varies by cluster.",
  },
} as const satisfies Fields;
