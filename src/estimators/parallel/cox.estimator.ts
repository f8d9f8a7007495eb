import { tiesField } from "../../models/survival/cox.ts";
import { fallingOrder } from "../../numerics/order.ts";
import { invertCholesky } from "../../numerics/matrices.ts";
import type { Fields, Values } from "../../study/fields.ts";
import { fitHazards, fitIntervals, sweptLogRank } from "./hazards.ts";
import { parallelEstimator } from "./method.ts";
import { covariates, strata, survivalOptions, zOptions } from "./options.ts";
import { readSurvival, type SurvivalSample } from "./sample.ts";

const fields = { ...survivalOptions, covariates, strata, ties: tiesField, ...zOptions } as const satisfies Fields;

/** Unadjusted, with the hypergeometric variance for ties. */
function logRankChiSquare({ columns: [arms], time, status }: SurvivalSample): number | undefined {
  const order = fallingOrder(time);
  let [treated, events, excess, variance] = [0, 0, 0, 0];
  order.forEach((row, position) => {
    const atRisk = position + 1;
    treated += arms[row];
    events += status[row];
    excess += status[row] * arms[row];
    if (atRisk < order.length && time[order[atRisk]] === time[row]) return;
    const share = treated / atRisk;
    excess -= events * share;
    if (atRisk > 1) variance += (events * share * (1 - share) * (atRisk - events)) / (atRisk - 1);
    events = 0;
  });
  return variance > 0 ? excess ** 2 / variance : undefined;
}

export default parallelEstimator<Values<typeof fields>, SurvivalSample>({
  id: "cox",
  title: "Cox model and log-rank test",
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
    details: () => ({ logRankChiSquare: ((sample.start ?? sample.strata) ? sweptLogRank : logRankChiSquare)(sample) }),
  }),
});
