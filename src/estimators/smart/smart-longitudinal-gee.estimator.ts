import { refuse } from "../../study/errors.ts";
import type { Estimate, Fit, Scale, Warning } from "../../study/results.ts";
import type { Table } from "../../table/table.ts";
import type { Estimator } from "../estimator.ts";
import { againstMargin } from "../margins.ts";
import { waldEstimate } from "../wald.ts";
import { checkCovariateNames, checkMargin, emptyCellWarnings } from "./checks.ts";
import { effectTest } from "./effect-test.ts";
import { removeFiller } from "./filler.ts";
import { LogisticTrajectoryGee } from "./logistic-trajectory-gee.ts";
import { LongitudinalGee } from "./longitudinal-gee.ts";
import { longitudinalFields, type LongitudinalOptions } from "./longitudinal-options.ts";
import { trajectoriesOf } from "./trajectories.ts";
import type { TrajectoryGee } from "./trajectory-gee.ts";
import { checkQuestion } from "./tree.ts";
import { readVisits, type VisitPattern } from "./visits.ts";

/** `capacity` is the most units that a trial will have. */
export const trajectoryGee = (
  options: LongitudinalOptions,
  patterns: readonly VisitPattern[],
  capacity: number,
): TrajectoryGee =>
  new (options.family === "binomial" ? LogisticTrajectoryGee : LongitudinalGee)(options, patterns, capacity);

function fitTable(table: Table, options: LongitudinalOptions): { gee: TrajectoryGee; warnings: Warning[] } {
  const { data, warnings } = readVisits(table, options);
  const gee = trajectoryGee(options, data.patterns, data.count);
  gee.fit(data);
  return { gee, warnings };
}

function check(options: LongitudinalOptions, prefix: string): void {
  checkQuestion(options, prefix);
  checkMargin(options, prefix);
  if (options.model !== "embedded" && (options.aim !== "regimes" || options.regimeContrast)) {
    const key = `${prefix}model`;
    refuse(
      key,
      `\`${key}\` is "${options.model}", which is for two regimes. For this comparison it must be "embedded".`,
    );
  }
  checkCovariateNames(options, options.tree ? [] : trajectoriesOf(options).termNames, prefix);
}

function fit(table: Table, options: LongitudinalOptions): Fit {
  const { gee, warnings } = fitTable(table, options);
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
  const scale = options.family === "binomial" ? "log-odds-ratio" : "difference";
  const terms = names.map((name, term) => [name, wald(alone(term), term === 0 ? "value" : scale)] as const);
  // A tree's coding is arbitrary, so each regime's mean at the last visit stands in for its terms.
  const { regimes, termNames, termsAt } = gee.curves;
  const means = regimes.map(
    (regime) => [`mean(${regime.name})`, wald(termsAt(regime, gee.lastTime), "value")] as const,
  );
  const shown = options.tree ? [...terms.slice(termNames.length), ...means] : terms;
  return {
    estimates: { effect: againstMargin(wald(gee.effect, scale), options.margin), ...Object.fromEntries(shown) },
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
  summary: "Compares regimes or first treatments over time, at the last visit or by the area between their means.",
  reads: {
    shape: "visit",
    roles: {
      outcome: "outcome",
      id: "id",
      time: "visit",
      treatment: "arm",
      response: "indicator",
      secondTreatment: "arm",
      cluster: "cluster",
      covariates: "covariate",
    },
  },
  estimand: "regime-trajectories",
  inR: "`geepack::geeglm` on weighted and replicated rows gives the fit under independence or a fixed correlation. We know of no R function that estimates the correlation in the same way.",
  arrange: removeFiller,
  fields: longitudinalFields,
  check,
  fit,
  replicateAnalysis(options, test) {
    const analyse = effectTest(test, options.margin);
    return (table) => analyse(fitTable(table, options).gee);
  },
};

export default smartLongitudinalGee;
