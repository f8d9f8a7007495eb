import { choices, type Condition, type Fields, type Values } from "../../study/fields.ts";
import { keys } from "../../study/keys.ts";
import { analysisKeys } from "../estimator.ts";
import { compareKey, regimeChoices } from "./regimes.ts";
import { samplerKeys } from "./sampler-keys.ts";

const onlyWith = (estimator: string): Condition => ({
  only: `when \`estimator\` is "${estimator}"`,
  when: (draft) => draft.estimator === estimator,
});

const withWeights: Condition = {
  only: 'when `estimator` is "normalized-ipw" or "aipw"',
  when: ({ estimator }) => estimator === "normalized-ipw" || estimator === "aipw",
};

export const columnKeys = {
  frontline: { kind: "column", default: "frontline", label: "Frontline treatment", help: "0 or 1." },
  time1: { kind: "column", default: "time1", label: "First stage: time", help: "From entry to the first event." },
  state1: {
    kind: "column",
    default: "state1",
    label: "First stage: event",
    help: "0 censored, 1 resistance, 2 response, 3 death.",
  },
  time2: {
    kind: "column",
    default: "time2",
    label: "Second stage: time",
    help: "From resistance or response to the next event.",
  },
  state2: {
    kind: "column",
    default: "state2",
    label: "Second stage: event",
    help: "0 censored, 1 death, 2 progression.",
  },
  salvage: {
    kind: "column",
    default: "salvage",
    label: "Salvage treatment",
    help: "0 or 1, given at resistance or progression.",
  },
  time3: {
    kind: "column",
    default: "time3",
    label: "Third stage: time",
    help: "From progression to death or censoring.",
  },
  state3: { kind: "column", default: "state3", label: "Third stage: event", help: "0 censored, 1 death." },
  time: {
    kind: "column",
    default: "time",
    advanced: true,
    label: "Overall time",
    help: "If the table has it, it is checked against the stages.",
  },
  status: {
    kind: "column",
    default: "status",
    advanced: true,
    label: "Overall status",
    help: "1 for death. If the table has it, it is checked likewise.",
  },
} as const satisfies Fields;

export const fields = {
  estimator: {
    kind: "choice",
    choices: choices({
      "normalized-ipw": "Inverse probability weighting",
      aipw: "Augmented weighting (doubly robust)",
      lognormal: "Lognormal regressions",
      "ddp-gp": "Bayesian nonparametric (DDP-GP)",
    }),
    default: "normalized-ipw",
    label: "Estimator",
    help: "Weighting needs no model of the times. The regressions are more precise if their model is right. Augmented weighting needs only one of the two to be right. DDP-GP is slow.",
  },
  compare: { ...compareKey, defaultText: "none" },
  covariates: analysisKeys.covariates,
  propensityModel: {
    kind: "choice",
    choices: choices({ logistic: "Estimated by logistic regression", known: "Known to be one half" }),
    default: "logistic",
    applies: withWeights,
    label: "Chance of each salvage",
    help: "The regression is on the covariates, the frontline treatment and the earlier log times.",
  },
  frontlineModel: {
    kind: "choice",
    choices: choices({ randomized: "Randomised", logistic: "Estimated by logistic regression" }),
    default: "randomized",
    applies: withWeights,
    label: "Chance of each frontline treatment",
    help: "Estimate it from the covariates if the frontline treatment was not randomised.",
  },
  resamples: {
    ...keys.resamples,
    max: 10_000,
    default: 200,
    applies: onlyWith("lognormal"),
    help: "For the standard errors: at least 20, or 0 for none.",
  },
  prior: {
    kind: "choice",
    choices: choices({
      scaled: "Scaled to the data",
      published: "As published (experimental: it overstates mean survival)",
    }),
    default: "scaled",
    applies: onlyWith("ddp-gp"),
    label: "Prior",
    help: "The published prior has a variance of 1 in log time wherever histories are sparse, which raised mean survival by up to a quarter in our simulations.",
  },
  predictiveVariance: {
    kind: "boolean",
    default: true,
    applies: onlyWith("ddp-gp"),
    label: "Include the process's variance at new histories",
    help: "The full posterior does. Without it, each process is taken at its conditional mean.",
  },
  ...columnKeys,
  ...samplerKeys,
  seed: keys.seed,
  term: {
    kind: "choice",
    choices: [{ value: "difference", label: "Difference" }, ...regimeChoices(3, 2)] as {
      value: string;
      label: string;
    }[],
    defaultText: "the difference, or else the first regime",
    advanced: true,
    label: "Estimate to simulate",
    help: "The one that a simulation summarises.",
  },
  alpha: analysisKeys.alpha,
} as const satisfies Fields;

export type TransitionOptions = Values<typeof fields>;
