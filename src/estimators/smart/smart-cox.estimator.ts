import { tiesField } from "../../models/survival/cox.ts";
import { normalCdf } from "../../numerics/distributions.ts";
import { sum } from "../../numerics/sums.ts";
import { refuse, show } from "../../study/errors.ts";
import type { Fields, Values } from "../../study/fields.ts";
import type { Fit } from "../../study/results.ts";
import { indicatorsOf } from "../../table/codes.ts";
import { dropIncomplete, numbersOf, refuseCell } from "../../table/columns.ts";
import type { Table } from "../../table/table.ts";
import { analysisKeys, type Estimator } from "../estimator.ts";
import { waldEstimate } from "../wald.ts";
import { comparedRegimes } from "./aims.ts";
import { emptyCellWarnings } from "./checks.ts";
import { removeFiller } from "./filler.ts";
import { pairKeys } from "./keys.ts";
import { cellsOfRows, pathKeys } from "./paths.ts";
import { structures } from "./structure.ts";
import { fitWeightedCox, pairOf, weightedLogRank } from "./weighted-cox.ts";

const fields = {
  time: { kind: "column", default: "time", label: "Time", help: "From first randomisation to the event or censoring." },
  status: { kind: "column", default: "status", label: "Event", help: "1 for an event, 0 for censoring." },
  ...pathKeys,
  response: { ...pathKeys.response, help: "1 for responders, 0 for the rest; empty if follow-up ended before then." },
  ...pairKeys,
  compare: { ...pairKeys.compare, help: "The effect is the first regime's hazard over the second's." },
  ties: tiesField,
  alpha: analysisKeys.alpha,
} as const satisfies Fields;

export type CoxOptions = Values<typeof fields>;

function fit(whole: Table, options: CoxOptions): Fit {
  const { table, warnings } = dropIncomplete(whole, [options.time, options.status]);
  const time = numbersOf(table, options.time);
  const negative = time.findIndex((value) => value < 0);
  if (negative >= 0) refuseCell(table, options.time, negative, "must be 0 or more");
  const cell = cellsOfRows(table, options, true);
  const pair = pairOf({ count: time.length, cell, time, status: indicatorsOf(table, options.status) }, options);
  const { estimate, se } = fitWeightedCox(pair);
  const logRankChiSquare = weightedLogRank(pair);
  const unused = comparedRegimes(options).flatMap((regime) => regime.cells.filter((path) => !cell.includes(path)));
  return {
    estimates: { effect: waldEstimate(estimate, se, Infinity, options.alpha, "log-hazard-ratio") },
    details: {
      logRankChiSquare,
      logRankP: 2 * normalCdf(-Math.sqrt(logRankChiSquare)),
      units: pair.time.length,
      events: sum(pair.status),
    },
    warnings: [...warnings, ...emptyCellWarnings(unused.map((path) => structures[options.smartType].cells[path]))],
  };
}

const smartCox: Estimator<CoxOptions> = {
  id: "smart-cox",
  title: "Weighted Cox model for a SMART",
  summary: "Compares the time to an event under two regimes that start differently, with a weighted log-rank test.",
  reads: {
    shape: "person",
    roles: { time: "time", status: "status", treatment: "arm", response: "indicator", secondTreatment: "arm" },
  },
  estimand: "regime-hazard-ratio",
  inR: "`survival::coxph` with weights and a robust variance by person gives the fit, and `DTR::contrast_logrank` the weighted log-rank test.",
  arrange: removeFiller,
  fields,
  check(options, prefix) {
    const [first, second] = comparedRegimes(options);
    if (first.a1 !== second.a1) return;
    const key = `${prefix}compare`;
    refuse(key, `\`${key}\` is ${show(options.compare)}, but must name regimes with different first treatments.`);
  },
  fit,
};

export default smartCox;
