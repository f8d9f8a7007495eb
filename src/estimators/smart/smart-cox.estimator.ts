import { tiesField } from "../../models/survival/cox.ts";
import { normalCdf } from "../../numerics/distributions.ts";
import { sum } from "../../numerics/sums.ts";
import { refuse, show } from "../../study/errors.ts";
import type { Fields, Values } from "../../study/fields.ts";
import type { Fit, Warning } from "../../study/results.ts";
import { indicatorsOf } from "../../table/codes.ts";
import { dropIncomplete, numbersOf, refuseCell } from "../../table/columns.ts";
import type { Table } from "../../table/table.ts";
import { analysisKeys, type Estimator, type ReplicateResult, type TestPlan } from "../estimator.ts";
import { againstMargin, marginTest } from "../margins.ts";
import { waldEstimate } from "../wald.ts";
import { comparedRegimes, sharesFirstTreatment } from "./aims.ts";
import { changingLogRank, fitChangingCox, spellsOf } from "./changing-weights.ts";
import { emptyCellWarnings } from "./checks.ts";
import { removeFiller } from "./filler.ts";
import { cellsOfRows, pathKeys } from "./paths.ts";
import { structureOf } from "./structure.ts";
import { pairKeys } from "./tree-keys.ts";
import { checkQuestion } from "./tree.ts";
import { fitWeightedCox, pairOf, weightedLogRank, type Lifetimes } from "./weighted-cox.ts";

const fields = {
  time: { kind: "column", default: "time", label: "Time", help: "From first randomisation to the event or censoring." },
  status: { kind: "column", default: "status", label: "Event", help: "1 for an event, 0 for censoring." },
  ...pathKeys,
  response: { ...pathKeys.response, help: "1 for responders, 0 for the rest; empty if follow-up ended before then." },
  responseTime: {
    kind: "column",
    defaultText: "none: the weights never change",
    label: "Time of the second randomisation",
    help: "With it, people count for every regime of their arm until then, and regimes that start alike can be compared.",
  },
  ...pairKeys,
  compare: { ...pairKeys.compare, help: "The effect is the first regime's hazard over the second's." },
  margin: {
    kind: "number",
    min: 0.001,
    max: 1000,
    defaultText: "none: a test of superiority",
    advanced: true,
    label: "Non-inferiority margin",
    help: "The hazard ratio to rule out, such as 1.3.",
  },
  ties: tiesField,
  alpha: analysisKeys.alpha,
} as const satisfies Fields;

export type CoxOptions = Values<typeof fields>;

interface Followed extends Lifetimes {
  readonly responseTime?: (person: number) => number;
}

function readLifetimes(whole: Table, options: CoxOptions): { data: Followed; warnings: Warning[] } {
  const { table, warnings } = dropIncomplete(whole, [options.time, options.status]);
  const time = numbersOf(table, options.time);
  const negative = time.findIndex((value) => value < 0);
  if (negative >= 0) refuseCell(table, options.time, negative, "must be 0 or more");
  const cell = cellsOfRows(table, options, true);
  const data = { count: time.length, cell, time, status: indicatorsOf(table, options.status) };
  if (options.responseTime === undefined) return { data, warnings };
  const [changes, { cells }] = [numbersOf(table, options.responseTime), structureOf(options)];
  const bad = changes.findIndex(
    (at, row) => cells.at(cell[row])?.second !== undefined && !(at >= 0 && at <= time[row]),
  );
  if (bad >= 0) {
    const rule = `there is a second treatment, so it must hold a time from 0 to this row's ${time[bad]}`;
    refuseCell(table, options.responseTime, bad, rule);
  }
  return { data: { ...data, responseTime: (person) => changes[person] }, warnings };
}

interface Compared {
  readonly estimate: number;
  readonly se: number;
  /** Only a real trial's result needs these. */
  readonly further: () => { logRankChiSquare: number; units: number; events: number };
}

function compared(data: Followed, options: CoxOptions): Compared {
  if (!data.responseTime) {
    const pair = pairOf(data, options);
    return {
      ...fitWeightedCox(pair),
      further: () => ({ logRankChiSquare: weightedLogRank(pair), units: pair.time.length, events: sum(pair.status) }),
    };
  }
  const spells = spellsOf(data, data.responseTime, options);
  return {
    ...fitChangingCox(spells, options.ties),
    further: () => ({
      logRankChiSquare: changingLogRank(spells, sharesFirstTreatment(options)),
      units: new Set(spells.map(({ person }) => person)).size,
      events: spells.filter(({ status, weights }) => status === 1 && sum(weights) > 0).length,
    }),
  };
}

const logMargin = ({ margin }: CoxOptions): number | undefined => (margin === undefined ? undefined : Math.log(margin));

export function coxTest(options: CoxOptions, test: TestPlan): (data: Followed) => ReplicateResult {
  const analyse = marginTest(test, logMargin(options));
  return (data) => {
    const { estimate, se } = compared(data, options);
    return analyse(estimate, se, Infinity);
  };
}

const sharedStart: Warning = {
  code: "shared-start",
  message:
    "Regimes that start alike have one hazard until the second randomisation, so their hazards cannot be proportional, and the ratio is an average over time. Its test can reject too often in a trial of a few hundred; prefer the log-rank test.",
  key: "compare",
};

function fit(table: Table, options: CoxOptions): Fit {
  const { data, warnings } = readLifetimes(table, options);
  const { estimate, se, further } = compared(data, options);
  const { logRankChiSquare, ...counts } = further();
  const unused = comparedRegimes(options).flatMap(({ cells }) => cells.filter((path) => !data.cell.includes(path)));
  const effect = waldEstimate(estimate, se, Infinity, options.alpha, "log-hazard-ratio");
  return {
    estimates: { effect: againstMargin(effect, logMargin(options)) },
    details: { logRankChiSquare, logRankP: 2 * normalCdf(-Math.sqrt(logRankChiSquare)), ...counts },
    warnings: [
      ...warnings,
      ...emptyCellWarnings([...new Set(unused)].map((path) => structureOf(options).cells[path])),
      ...(sharesFirstTreatment(options) ? [sharedStart] : []),
    ],
  };
}

const smartCox: Estimator<CoxOptions> = {
  id: "smart-cox",
  title: "Weighted Cox model for a SMART",
  summary: "Compares the time to an event under two regimes, with a weighted log-rank test.",
  reads: {
    shape: "person",
    roles: {
      time: "time",
      status: "status",
      treatment: "arm",
      response: "indicator",
      secondTreatment: "arm",
      responseTime: "start",
    },
  },
  estimand: "regime-hazard-ratio",
  inR: "`survival::coxph` with weights and a robust variance by person gives the fit, and `DTR::contrast_logrank` the weighted log-rank test.",
  arrange: removeFiller,
  fields,
  check(options, prefix) {
    checkQuestion(options, prefix);
    if (options.responseTime !== undefined || !sharesFirstTreatment(options)) return;
    const key = `${prefix}compare`;
    const rule = "must name regimes with different first treatments, unless `responseTime` is given";
    refuse(key, `\`${key}\` is ${show(options.compare)}, but ${rule}.`);
  },
  fit,
  replicateAnalysis(options, test) {
    const analyse = coxTest(options, test);
    return (table) => analyse(readLifetimes(table, options).data);
  },
};

export default smartCox;
