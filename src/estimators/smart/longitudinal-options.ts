import { choices, type Fields, type Values } from "../../study/fields.ts";
import { keys } from "../../study/keys.ts";
import { whenIs } from "../../study/outcome-keys.ts";
import { analysisKeys } from "../estimator.ts";
import { geeFields } from "./gee-options.ts";
import { effectAims } from "./keys.ts";
import { pathKeys } from "./paths.ts";
import { smartKeys } from "./tree-keys.ts";

export const longitudinalFields = {
  outcome: analysisKeys.outcome,
  id: { kind: "column", default: "id", label: "Participant", help: "The column that says whose visit a row is." },
  time: { kind: "column", default: "time", label: "Time", help: "The time of each visit, with 0 for baseline." },
  ...pathKeys,
  cluster: {
    kind: "column",
    defaultText: "none: people were randomised",
    label: "Cluster",
    help: "If clusters were randomised, their column. Each is reduced to its mean at each visit, and `id` is not needed.",
  },
  covariates: analysisKeys.covariates,
  ...smartKeys,
  aim: { ...smartKeys.aim, choices: effectAims.slice(0, 2), open: undefined },
  margin: geeFields.margin,
  family: geeFields.family,
  model: {
    kind: "choice",
    choices: choices({
      embedded: "All regimes, bending at re-randomisation (Seewald)",
      linear: "Two regimes, straight lines (Li)",
      piecewise: "Two regimes, bending at re-randomisation (Li)",
      quadratic: "Two regimes, parabolas (Li)",
    }),
    default: "embedded",
    label: "Mean over time",
    help: "The first gives all regimes one baseline mean, and one slope for each first treatment until the bend.",
  },
  changeTime: {
    kind: "number",
    above: 0,
    max: 1e9,
    required: (draft) => draft.model === "piecewise",
    label: "Last visit before re-randomisation",
    help: "The time at which the mean may bend. The linear and quadratic models do without it, as does a trial with two visits.",
  },
  estimand: {
    kind: "choice",
    choices: choices({ end: "Difference at the last time", area: "Area between the curves" }),
    default: "end",
    label: "Effect",
    help: "Either is taken net of the difference at time 0.",
  },
  correlation: {
    kind: "choice",
    choices: choices({ exchangeable: "Exchangeable", ar1: "Fading by visit (AR1)", independence: "Independence" }),
    default: "exchangeable",
    label: "Working correlation",
    help: "Between one person's visits. It affects precision, not validity.",
  },
  fixedCorrelation: {
    kind: "number",
    min: 0,
    below: 1,
    defaultText: "estimated",
    applies: whenIs("correlation", "exchangeable", "ar1"),
    advanced: true,
    label: "Fixed working correlation",
    help: "A value to use in place of the estimate.",
  },
  weights: geeFields.weights,
  variance: { ...geeFields.variance, default: "robust", help: "The correction is Mancl and DeRouen's." },
  test: { ...keys.test, default: "z", help: "t has participants, or clusters, minus coefficients degrees of freedom." },
  df: keys.df,
  alpha: analysisKeys.alpha,
} as const satisfies Fields;

export type LongitudinalOptions = Values<typeof longitudinalFields>;
