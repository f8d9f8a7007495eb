import { choices, type Fields, type Values } from "../../study/fields.ts";
import { leastSquaresEffect } from "./linear.ts";
import { parallelEstimator } from "./method.ts";
import { covariates, family, outcomeOptions, tOptions } from "./options.ts";
import { readSample, type Sample } from "./sample.ts";

const fields = {
  ...outcomeOptions,
  covariates,
  variance: {
    kind: "choice",
    choices: choices({ pooled: "The same in both arms", welch: "Each arm's own (Welch)" }),
    default: "pooled",
    label: "Variance",
    help: "The pooled test fails when the arms differ in both size and spread.",
  },
  family: { ...family, advanced: true },
  ...tOptions,
} as const satisfies Fields;

export default parallelEstimator<Values<typeof fields>, Sample>({
  id: "linear",
  title: "t test or linear regression",
  summary: "The difference in means between two arms of individuals, with any covariates, by least squares.",
  reads: {
    shape: "person",
    alsoTakes: ["trials"],
    roles: { outcome: "outcome", treatment: "arm", covariates: "covariate" },
  },
  estimand: "marginal-effect",
  inR: "`lm(y ~ treatment + ...)` gives the fit with one variance for both arms.",
  fields,
  outcomeKind: (options) => options.family,
  scale: () => "difference",
  read: readSample,
  fitter: ({ cells }, options) => ({
    fit: () => ({ effect: leastSquaresEffect(cells, options.variance === "welch") }),
  }),
});
