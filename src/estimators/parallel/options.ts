import { choices, type Draft, type Fields } from "../../study/fields.ts";
import { keys } from "../../study/keys.ts";
import { whenIs } from "../../study/outcome-keys.ts";
import { treatedField } from "../../table/codes.ts";
import { analysisKeys } from "../estimator.ts";

const armOptions = { treatment: analysisKeys.treatment, treated: treatedField } as const satisfies Fields;

export const outcomeOptions = { outcome: analysisKeys.outcome, ...armOptions } as const satisfies Fields;

export const survivalOptions = {
  time: { kind: "column", default: "time", label: "Time", help: "The column of times to the event or to censoring." },
  status: { kind: "column", default: "status", label: "Status", help: "The column of 1 (event) and 0 (censored)." },
  ...armOptions,
} as const satisfies Fields;

export const { cluster, covariates } = analysisKeys;

export const strata = {
  kind: "column",
  label: "Strata",
  help: "The column of strata, such as sites. The arms are compared only within each.",
} as const;

export const subgroup = {
  kind: "column",
  advanced: true,
  label: "Subgroup",
  help: "A yes-or-no column. The model then gives the effect inside the subgroup, outside it, and their difference.",
} as const;

export const family = {
  kind: "choice",
  choices: choices({ gaussian: "Continuous", binomial: "Binary", poisson: "Count" }),
  default: "gaussian",
  label: "Type of outcome",
  help: "In a simulation, the study's.",
} as const;

export type FamilyName = (typeof family.choices)[number]["value"];

export const exposure = {
  kind: "column",
  defaultText: "the same for all",
  label: "Time observed",
  help: "The column of times over which events were counted.",
} as const;

export const countExposure = { ...exposure, applies: whenIs("family", "poisson") } as const;

export const canonicalLinks = { gaussian: "identity", binomial: "logit", poisson: "log" } as const;

export const scaleOfLink = { identity: "difference", logit: "log-odds-ratio", log: "log-ratio" } as const;

const linkChoices = choices({ identity: "Identity (difference)", logit: "Logit (odds ratio)", log: "Log (ratio)" });

export const geeOptions = {
  link: {
    kind: "choice",
    choices: linkChoices,
    open: (draft) => linkChoices.filter(({ value }) => value !== "logit" || draft.family === "binomial"),
    default: (draft: Draft): string => canonicalLinks[(draft.family ?? "gaussian") as FamilyName],
    defaultText: "the family's canonical link",
    label: "Link",
    help: "The scale of the model.",
  },
  correlation: {
    kind: "choice",
    choices: choices({ exchangeable: "Exchangeable", independence: "Independence" }),
    default: "exchangeable",
    label: "Working correlation",
    help: "Exchangeable weights clusters efficiently. Independence weights every participant alike.",
  },
  nonNegativeIcc: {
    kind: "boolean",
    default: false,
    label: "Keep the correlation from going below 0",
    help: "Advised with unequal sizes, where a negative estimate lets the largest cluster dominate and the test rejects too often.",
  },
  momentCorrection: {
    kind: "boolean",
    default: true,
    advanced: true,
    label: "Allow for the coefficients in the correlation",
    help: "As R's gee does. Without it the fit is geepack's.",
  },
} as const satisfies Fields;

export const varianceLabels = {
  model: "Model-based",
  robust: "Plain sandwich",
  md: "Mancl-DeRouen",
  kc: "Kauermann-Carroll",
  fg: "Fay-Graubard",
  mbn: "Morel-Bokossa-Neerchal",
} as const;

export const variance = {
  kind: "choice",
  choices: choices(varianceLabels),
  label: "Variance",
  help: "The plain sandwich is too small with few clusters, and the others named after people correct it.",
} as const;

export const quadrature = {
  kind: "number",
  whole: true,
  min: 1,
  max: 25,
  default: 7,
  advanced: true,
  label: "Quadrature nodes",
  help: "1 is the Laplace approximation.",
} as const;

export const tOptions = {
  alpha: { ...analysisKeys.alpha, group: undefined },
  test: { ...keys.test, default: "t", group: undefined },
  df: { ...keys.df, defaultText: "the method's own", group: undefined },
  margin: {
    kind: "number",
    min: -1e15,
    max: 1e15,
    defaultText: "no effect; in a simulation, the study's",
    advanced: true,
    label: "Margin",
    help: "The effect that the p-value tests against: a difference, or a ratio if the method estimates one.",
  },
  term: {
    kind: "choice",
    choices: choices({ effect: "The treatment effect" }),
    default: "effect",
    advanced: true,
    label: "Term",
    help: "The estimate that a simulation follows.",
  },
} as const satisfies Fields;

const subgroupTerms = choices({
  effect: "The treatment effect, outside any subgroup",
  interaction: "The effect in the subgroup less that outside it",
  subgroupEffect: "The effect in the subgroup",
});

export const subgroupTerm = {
  ...tOptions.term,
  choices: subgroupTerms,
  open: (draft: Draft) => subgroupTerms.slice(0, draft.subgroup === undefined ? 1 : 3),
} as const;

export const riskMargin = { ...tOptions.margin, min: undefined, max: undefined, above: -1, below: 1 } as const;

export const zOptions = { ...tOptions, test: { ...tOptions.test, default: "z" } } as const satisfies Fields;
