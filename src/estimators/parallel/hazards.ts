import { fitCox, maximiseCox, type CoxFit, type Ties } from "../../models/survival/cox.ts";
import { IntervalLikelihood, riskSetSweep } from "../../models/survival/interval-likelihood.ts";
import { invertCholesky } from "../../numerics/matrices.ts";
import { FitError } from "../../study/errors.ts";
import type { SurvivalSample } from "./sample.ts";

export function fitHazards({ columns, time, status }: SurvivalSample, ties: Ties): CoxFit {
  const fit = fitCox({ columns, time, status, ties });
  if (fit.times.length === 0) throw new FitError("There are no events.");
  return fit;
}

interface IntervalFit {
  readonly estimate: number;
  readonly variance: Record<"model" | "robust", number>;
}

/** The treatment's effect with strata or start-stop rows, and its variance by the model and by the clusters' sandwich. */
export function fitIntervals(sample: SurvivalSample, ties: Ties): IntervalFit {
  const { columns, status, cluster, clusters } = sample;
  if (!status.includes(1)) throw new FitError("There are no events.");
  const likelihood = new IntervalLikelihood({ ...sample, ties });
  const { coefficients } = maximiseCox(likelihood, true);
  const covariance = invertCholesky(likelihood.information, columns.length);
  const residuals = columns.map((column) => new Float64Array(column.length));
  likelihood.evaluate(coefficients, residuals);
  const influence = new Float64Array(clusters);
  residuals.forEach((own, j) => own.forEach((residual, row) => (influence[cluster[row]] += covariance[j] * residual)));
  const robust = influence.reduce((total, value) => total + value * value, 0);
  return { estimate: coefficients[0], variance: { model: covariance[0], robust } };
}

/** Without the covariates, summed over any strata, and with the hypergeometric variance for ties. */
export function logRankChiSquare(sample: SurvivalSample): number | undefined {
  const [arms] = sample.columns;
  const atRisk = [0, 0];
  let [excess, variance] = [0, 0];
  riskSetSweep(sample)({
    enter: (row) => atRisk[arms[row]]++,
    leave: (row) => atRisk[arms[row]]--,
    events(rows) {
      const total = atRisk[0] + atRisk[1];
      const share = atRisk[1] / total;
      for (const row of rows) excess += arms[row] - share;
      if (total > 1) variance += (rows.length * share * (1 - share) * (total - rows.length)) / (total - 1);
    },
  });
  return variance > 0 ? excess ** 2 / variance : undefined;
}
