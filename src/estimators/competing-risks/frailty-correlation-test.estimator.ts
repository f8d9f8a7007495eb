import { CentreLikelihood } from "../../models/survival/centre-likelihood.ts";
import { fitCox } from "../../models/survival/cox.ts";
import { FrailtyModel } from "../../models/survival/frailty.ts";
import { dot } from "../../numerics/cholesky.ts";
import { tCdf } from "../../numerics/distributions.ts";
import { sum } from "../../numerics/sums.ts";
import { FitError } from "../../study/errors.ts";
import { choices, type Fields, type Values } from "../../study/fields.ts";
import type { Fit } from "../../study/results.ts";
import type { Table } from "../../table/table.ts";
import { noEquivalentInR } from "../declaration.ts";
import type { Estimator } from "../estimator.ts";
import { centreKeys, mostExactCentres, readCentres } from "./centres.ts";

const fields = {
  ...centreKeys,
  term: {
    kind: "choice",
    choices: choices({ correlation: "Correlation" }),
    default: "correlation",
    advanced: true,
    label: "Term to simulate",
    help: "There is only one.",
  },
} as const satisfies Fields;

type Options = Values<typeof fields>;

function fit(table: Table, options: Options, mostExact = Infinity): Fit {
  const data = readCentres(table, options);
  const { centres, columns, time, status, ties, warnings } = data;
  const [first] = new FrailtyModel(data, { correlated: false, floor: 0.001, isRough: centres > mostExact }).fit()
    .causes;
  const effects = first.parameters.subarray(0, centres);
  const { coefficients } = fitCox({ columns, time, status: status.map((cause) => Number(cause === 2)), ties });
  // With no centre effects, their score is the sum of each centre's martingale residuals.
  const second = new CentreLikelihood(data, 2);
  second.proposeStep(Float64Array.of(...new Float64Array(centres), ...coefficients));
  second.move(1);
  second.findScore();
  const [a, b] = [effects, second.score.subarray(0, centres)].map((values) =>
    values.map((value) => value - sum(values) / centres),
  );
  const estimate = dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
  const df = centres - 2;
  const t = estimate * Math.sqrt(df / (1 - estimate ** 2));
  if (!Number.isFinite(t)) throw new FitError("The centres' results are too alike to be correlated.");
  const summary = [
    "Noise in each centre's results makes this correlation weaker than that of the true centre effects.",
  ];
  return {
    estimates: { correlation: { estimate, df, p: 2 * tCdf(-Math.abs(t), df), scale: "value" } },
    details: { t, summary },
    warnings,
  };
}

const estimator: Estimator<Options> = {
  id: "frailty-correlation-test",
  title: "Test of correlated centre effects",
  summary: "Whether centres with more events of one cause have more, or fewer, of the other.",
  reads: {
    shape: "person",
    roles: { cluster: "cluster", time: "time", status: "cause", treatment: "arm", covariates: "covariate" },
  },
  estimand: "centre-correlation",
  traits: ["arms-within-clusters"],
  inR: noEquivalentInR,
  fields,
  fit: (table, options) => fit(table, options),
  replicateAnalysis:
    (options, { alpha, sides, side }) =>
    (table) => {
      const { estimate, p = 1 } = fit(table, options, mostExactCentres).estimates.correlation;
      return { rejects: sides === 2 ? p < alpha : p / 2 < alpha && side * estimate > 0 };
    },
};

export default estimator;
