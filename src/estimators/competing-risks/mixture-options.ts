import { choices, type Fields, type Values } from "../../study/fields.ts";
import { keys } from "../../study/keys.ts";
import { whenIs } from "../../study/outcome-keys.ts";
import { treatedField } from "../../table/codes.ts";
import { analysisKeys } from "../estimator.ts";
import { eventKeys } from "./data.ts";

export const terms = choices({
  cause: "Which cause comes (probit)",
  hazard1: "How soon cause 1 comes",
  hazard2: "How soon cause 2 comes",
});

export const fields = {
  treatment: { ...analysisKeys.treatment, help: "The column of arms, or of any numeric exposure." },
  treated: { ...treatedField, advanced: true, help: "The label of the treated arm, if the column holds labels." },
  ...eventKeys,
  covariates: analysisKeys.covariates,
  instrument: {
    kind: "column",
    label: "Instrument",
    help: "A numeric column that moves the treatment, and the outcome only through it.",
  },
  cluster: { kind: "column", label: "Cluster", help: "The column of cluster labels, if patients are clustered." },
  censoringStrata: {
    kind: "column",
    label: "Censoring depends on",
    help: "A column of groups, each with its own chance of censoring.",
  },
  gridPoints: {
    kind: "number",
    whole: true,
    min: 2,
    max: 200,
    default: 20,
    advanced: true,
    label: "Grid points",
    help: "The times, at quantiles of the events, at which incidence is matched.",
  },
  variance: {
    kind: "choice",
    choices: choices({ refits: "Refits with random weights", analytic: "The estimating equations" }),
    default: "refits",
    advanced: true,
    label: "Standard errors from",
    help: "The two agree in a large study. The estimating equations need one fit, and so suit a simulation.",
  },
  resamples: {
    ...keys.resamples,
    max: 2000,
    not: 1,
    default: 100,
    applies: whenIs("variance", "refits"),
    advanced: true,
    help: "Refits with random weights, for the standard errors. 0 leaves out errors and tests.",
  },
  seed: { ...keys.seed, advanced: true },
  term: {
    kind: "choice",
    choices: terms,
    default: "cause",
    advanced: true,
    label: "Term to simulate",
    help: "The treatment's coefficient that a simulation judges.",
  },
  alpha: analysisKeys.alpha,
} as const satisfies Fields;

export type Options = Values<typeof fields>;
