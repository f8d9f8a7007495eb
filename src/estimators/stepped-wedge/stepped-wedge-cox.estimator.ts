import { Sandwich } from "../../models/gee/sandwich.ts";
import { fitStratifiedArms } from "../../models/survival/stratified-arms.ts";
import { FitError } from "../../study/errors.ts";
import type { Fields, Values } from "../../study/fields.ts";
import { ensured } from "../../study/validate.ts";
import { refuseCell } from "../../table/columns.ts";
import type { Table } from "../../table/table.ts";
import { readFollowUp } from "../follow-up.ts";
import { survivalOptions } from "../parallel/options.ts";
import { readGridOf, type CellGrid, type GridReading } from "./data.ts";
import { waldMethod, type CellEstimator, type CellFitter } from "./method.ts";
import { batchKeys, columnKeys, mixedKeys, testKeys } from "./options.ts";
import { comparesTreatments, periodColumns, type PeriodColumns } from "./periods.ts";
import { notCompared } from "./regression.ts";

const { outcome, ...layoutColumns } = columnKeys;

const fields = {
  time: survivalOptions.time,
  status: survivalOptions.status,
  ...layoutColumns,
  period: { ...columnKeys.period, help: "The column of the periods in which people entered." },
  ...batchKeys,
  variance: {
    ...mixedKeys.variance,
    default: "md",
    help: "The model-based variance ignores the clusters, and the plain sandwich is too small with few of them.",
  },
  ...testKeys,
} as const satisfies Fields;

export type WedgeCoxOptions = Values<typeof fields>;

function read(given: Table, options: WedgeCoxOptions): GridReading {
  const { table, time, status, warnings } = readFollowUp(given, options, []);
  const { grid, cell } = readGridOf(table, { ...options, outcome: options.time });
  const partial = cell.findIndex((at) => grid.treatment[at] % 1 !== 0);
  if (partial >= 0) refuseCell(table, options.treatment, partial, "this analysis needs a treatment of 0 or 1");
  return { grid: { ...grid, followUp: { cell, time, status } }, cell, warnings };
}

/**
 * A baseline hazard that is fitted to k clusters shrinks their squared residuals by (k − 1)/k. Mancl and DeRouen's
 * correction makes up for that where a period has all the clusters, and these factors do so where it has fewer.
 */
function baselineScales({ clusters, size }: CellGrid, { count, column }: PeriodColumns): number[] {
  const measured = new Array<number>(count).fill(0);
  size.forEach((people, at) => (measured[column[at]] += Math.sign(people)));
  return measured.map((k) => (k > 1 ? Math.sqrt((k * (clusters - 1)) / ((k - 1) * clusters)) : 1));
}

const fitter =
  (options: WedgeCoxOptions): CellFitter =>
  (grid) => {
    const { cell, time, status } = ensured(grid.followUp);
    const columns = periodColumns(grid, options.batchPeriodEffects);
    if (!comparesTreatments(grid, columns)) throw new FitError(notCompared);
    if (!status.includes(1)) throw new FitError("Nobody had the event.");
    const [arm, stratum, cluster] = [0, 1, 2].map(() => new Int32Array(cell.length));
    for (let row = 0; row < cell.length; row++) {
      arm[row] = grid.treatment[cell[row]];
      stratum[row] = columns.column[cell[row]];
      cluster[row] = cell[row] / grid.periods;
    }
    const { clusters } = grid;
    const scales = baselineScales(grid, columns).map((scale) => (options.variance === "md" ? scale : 1));
    const fit = fitStratifiedArms({ time, status, arm, stratum, cluster, strata: columns.count, clusters, scales });
    const sandwich = new Sandwich(fit.equations);
    if (options.variance === "model") sandwich.gather();
    else sandwich.update(options.variance);
    return {
      estimate: fit.estimate,
      variance: options.variance === "model" ? sandwich.modelVariance([1]) : sandwich.variance([1]),
      clusters,
      details: () => ({}),
      warnings: () => [],
    };
  };

const estimator: CellEstimator<WedgeCoxOptions> = {
  id: "stepped-wedge-cox",
  title: "Cox model for a stepped wedge",
  summary: "The hazard ratio among people who entered in the same period, with a sandwich variance over clusters.",
  reads: {
    shape: "cluster-period",
    roles: { time: "time", status: "status", treatment: "arm", cluster: "cluster", period: "period", batch: "label" },
  },
  estimand: "marginal-effect",
  inR: '`survival::coxph` with `strata(period)`, a `cluster` and `ties = "breslow"` gives the fit and the plain sandwich. We have matched no R function to the corrected one.',
  fields,
  ...waldMethod(fitter, () => "log-hazard-ratio", read),
};

export default estimator;
