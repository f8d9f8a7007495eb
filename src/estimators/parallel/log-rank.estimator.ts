import { logHazardRatio, logRankScore, riskTable, type RiskTable } from "../../models/survival/log-rank.ts";
import { FitError } from "../../study/errors.ts";
import type { Fields, Values } from "../../study/fields.ts";
import type { Warning } from "../../study/results.ts";

import { parallelEstimator, type Fitter } from "./method.ts";
import { strata, survivalOptions, zOptions } from "./options.ts";
import { readSurvival, type SurvivalSample } from "./sample.ts";

const fields = { ...survivalOptions, strata, ...zOptions } as const satisfies Fields;

type Options = Values<typeof fields>;

const infiniteEstimate: Warning = {
  code: "infinite-estimate",
  message:
    "One arm has no events while the other is at risk, so the Cox estimate is infinite. Peto's estimate is given in its place, and the test stands.",
};

function fitter(sample: SurvivalSample, { margin }: Options): Fitter {
  let table: RiskTable;
  let [u, v, isFinite] = [0, 0, true];
  return {
    fit() {
      const { columns, time, status, strata } = sample;
      table = riskTable({ arms: columns[0], time, status, strata });
      ({ u, v } = logRankScore(table, margin, margin === undefined));
      const [nullValue, df] = [Math.log(margin ?? 1), sample.time.length - 1];
      // A simulated trial with no information is a trial that does not reject, and no failure.
      if (!(v > 0)) return { effect: { estimate: nullValue, se: 0, df } };
      const cox = logHazardRatio(table);
      isFinite = cox !== undefined;
      const peto = { estimate: nullValue + u / v, se: Math.sqrt(1 / v) };
      return { effect: { ...(cox ?? peto), df, statistic: u / Math.sqrt(v) } };
    },
    details() {
      if (!(v > 0)) throw new FitError("No event happens while both arms are at risk, so they cannot be compared.");
      const observed = table.observed + table.uncontested;
      return { logRankChiSquare: (u * u) / v, observed, expected: observed - u };
    },
    warnings: () => (isFinite ? [] : [infiniteEstimate]),
  };
}

export default parallelEstimator<Options, SurvivalSample>({
  id: "log-rank",
  title: "Log-rank test",
  summary: "The usual test of times to an event in two arms of individuals, with the Cox model's hazard ratio.",
  reads: { shape: "person", roles: { time: "time", status: "status", treatment: "arm", strata: "strata" } },
  estimand: "marginal-effect",
  inR: '`survival::survdiff` gives the test, and `survival::coxph` with `ties = "breslow"` the hazard ratio.',
  fields,
  outcomeKind: () => "survival",
  scale: () => "log-hazard-ratio",
  read: readSurvival,
  fitter,
});
