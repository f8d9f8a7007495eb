import { choices, type Fields, type Values } from "../../study/fields.ts";
import { leastSquaresEffect } from "./linear.ts";
import { parallelEstimator, type Term } from "./method.ts";
import { covariates, family, outcomeOptions, strata, subgroup, subgroupTerm, tOptions } from "./options.ts";
import { readStratifiedSample, type Sample } from "./sample.ts";
import { termContrasts } from "./variances.ts";

const fields = {
  ...outcomeOptions,
  covariates,
  strata,
  subgroup,
  variance: {
    kind: "choice",
    choices: choices({ pooled: "The same in both arms", welch: "Each arm's own (Welch)" }),
    default: "pooled",
    label: "Variance",
    help: "The pooled test fails when the arms differ in both size and spread.",
  },
  family: { ...family, advanced: true },
  ...tOptions,
  term: subgroupTerm,
} as const satisfies Fields;

export default parallelEstimator<Values<typeof fields>, Sample>({
  id: "linear",
  title: "t test or linear regression",
  summary: "The difference in means between two arms of individuals, with any covariates, by least squares.",
  reads: {
    shape: "person",
    alsoTakes: ["trials"],
    roles: { outcome: "outcome", treatment: "arm", covariates: "covariate", strata: "strata", subgroup: "indicator" },
  },
  estimand: "marginal-effect",
  traits: ["pools-arms"],
  inR: "`lm(y ~ treatment + ...)` gives the fit with one variance for both arms.",
  fields,
  outcomeKind: (options) => options.family,
  scale: () => "difference",
  read: readStratifiedSample,
  fitter({ cells, strata }, options) {
    const contrasts = termContrasts(cells, options.subgroup !== undefined);
    return {
      fit() {
        const terms: Record<string, Term> = {};
        for (const [name, contrast] of contrasts)
          terms[name] = leastSquaresEffect(cells, options.variance === "welch", strata, contrast);
        return terms;
      },
    };
  },
});
