import { tiesField } from "../../models/survival/cox.ts";
import { invertCholesky } from "../../numerics/matrices.ts";
import type { Fields, Values } from "../../study/fields.ts";
import { fitHazards, fitIntervals, logRankChiSquare } from "./hazards.ts";
import { parallelEstimator } from "./method.ts";
import { covariates, strata, survivalOptions, zOptions } from "./options.ts";
import { readSurvival, type SurvivalSample } from "./sample.ts";

const fields = { ...survivalOptions, covariates, strata, ties: tiesField, ...zOptions } as const satisfies Fields;

export default parallelEstimator<Values<typeof fields>, SurvivalSample>({
  id: "cox",
  title: "Cox model",
  summary: "The hazard ratio between two arms of individuals, with any covariates.",
  reads: {
    shape: "person",
    alsoTakes: ["start"],
    roles: { time: "time", status: "status", treatment: "arm", covariates: "covariate", strata: "strata" },
  },
  estimand: "marginal-effect",
  inR: "`survival::coxph(Surv(time, status) ~ treatment + ... + strata(...))` with the same `ties` gives the fit, and `survival::survdiff` the log-rank test.",
  fields,
  outcomeKind: () => "survival",
  scale: () => "log-hazard-ratio",
  read: readSurvival,
  fitter: (sample, { ties }) => ({
    fit() {
      const df = sample.time.length - sample.columns.length;
      if (sample.start ?? sample.strata) {
        const { estimate, variance } = fitIntervals(sample, ties);
        return { effect: { estimate, se: Math.sqrt(variance.model), df } };
      }
      const { coefficients, factor } = fitHazards(sample, ties);
      const se = Math.sqrt(invertCholesky(factor, coefficients.length)[0]);
      return { effect: { estimate: coefficients[0], se, df } };
    },
    details: () => ({ logRankChiSquare: logRankChiSquare(sample) }),
  }),
});
