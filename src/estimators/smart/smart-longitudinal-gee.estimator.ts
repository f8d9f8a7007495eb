import type { Estimate, Fit, Scale } from "../../study/results.ts";
import type { Table } from "../../table/table.ts";
import type { Estimator } from "../estimator.ts";
import { waldEstimate } from "../wald.ts";
import { checkCovariateNames, emptyCellWarnings } from "./checks.ts";
import { removeFiller } from "./filler.ts";
import { LongitudinalGee } from "./longitudinal-gee.ts";
import { longitudinalFields, type LongitudinalOptions } from "./longitudinal-options.ts";
import { trajectoriesOf } from "./trajectories.ts";
import { readVisits } from "./visits.ts";

function fit(table: Table, options: LongitudinalOptions): Fit {
  const { data, warnings } = readVisits(table, options);
  const gee = new LongitudinalGee(options, data.patterns, data.count);
  gee.fit(data);
  warnings.push(...emptyCellWarnings(gee.cells.filter((_, cell) => gee.isEmpty(cell))));
  if (!gee.hasConverged) {
    const message =
      "The working correlation had not settled after 100 updates. The estimates hold for any value of it.";
    warnings.push({ code: "not-converged", message, key: "correlation" });
  }
  const wald = (contrast: readonly number[], scale: Scale): Estimate =>
    waldEstimate(gee.estimate(contrast), gee.standardError(contrast), gee.df, options.alpha, scale);
  const names = [...gee.curves.termNames, ...options.covariates];
  const alone = (term: number): number[] => names.map((_, other) => Number(other === term));
  const terms = names.map((name, term) => [name, wald(alone(term), term === 0 ? "value" : "difference")] as const);
  return {
    estimates: { effect: wald(gee.effect, "difference"), ...Object.fromEntries(terms) },
    details: {
      correlation: gee.correlation,
      variance: gee.variance,
      cellCounts: Object.fromEntries(gee.cells.map(({ name }, cell) => [name, gee.kept.cellCounts[cell]])),
      units: gee.used,
      iterations: gee.iterations,
    },
    warnings,
  };
}

const smartLongitudinalGee: Estimator<LongitudinalOptions> = {
  id: "smart-longitudinal-gee",
  title: "Weighted GEE for a SMART with repeated measures",
  summary: "Compares two regimes' mean outcomes over time, at the last visit or by the area between them.",
  reads: {
    shape: "visit",
    roles: {
      outcome: "outcome",
      id: "id",
      time: "visit",
      treatment: "arm",
      response: "indicator",
      secondTreatment: "arm",
      covariates: "covariate",
    },
  },
  estimand: "regime-trajectories",
  inR: "`geepack::geeglm` on weighted and replicated rows gives the fit under independence or a fixed correlation. We know of no R function that estimates the correlation in the same way.",
  arrange: removeFiller,
  fields: longitudinalFields,
  check: (options, prefix) => checkCovariateNames(options, trajectoriesOf(options).termNames, prefix),
  fit,
};

export default smartLongitudinalGee;
