// The complier effect on restricted mean survival time (Dharmarajan 2018, chapter 3).
import { cumulativeHazardAt, stepsTaken } from "../../models/survival/kaplan-meier.ts";
import { expit } from "../../models/glm/links.ts";
import { predictChance, predictHazards, predictorAt, relativeRisk } from "../../models/glm/predictions.ts";
import { gather, type Rows } from "../../models/rows.ts";
import { filled, type Columns } from "../../numerics/columns/arithmetic.ts";
import { zeros } from "../../numerics/columns/zeros.ts";
import { FitError, refuse } from "../../study/errors.ts";
import { choices, type Fields, type Values } from "../../study/fields.ts";
import { numbersOf } from "../../table/columns.ts";
import type { Table } from "../../table/table.ts";
import { noEquivalentInR } from "../declaration.ts";
import { analysisKeys, type Estimator } from "../estimator.ts";
import { armRows, checkFollowed, checkLandmark } from "../follow-up.ts";
import { checkWork, landmarkKeys, unboundedWeights, weightWarnings } from "../landmark.ts";
import { waldTest } from "../wald.ts";
import {
  estimatesOf,
  eventWarnings,
  isWeak,
  ratioOf,
  ratioWarnings,
  termField,
  weakNote,
  type Terms,
} from "./ratio.ts";
import { restrictedMean, type ArmRows } from "./restricted-mean.ts";
import { readSample, sampleFields, type Sample } from "./sample.ts";

const fields = {
  ...sampleFields,
  landmark: { ...landmarkKeys.landmark, help: "The time to which mean survival is restricted." },
  weights: {
    kind: "choice",
    choices: choices({ overlap: "Overlap", matching: "Matching", inverse: "Inverse probability" }),
    default: "overlap",
    advanced: true,
    label: "Weights for the covariates",
    help: "Overlap and matching weights refer the effect to those who could have had either assignment.",
  },
  censoringModel: landmarkKeys.censoringModel,
  naive: {
    kind: "boolean",
    default: false,
    advanced: true,
    label: "Compare as treated",
    help: "Ignores assignment and compares by the treatment received.",
  },
  ties: landmarkKeys.ties,
  alpha: analysisKeys.alpha,
  term: termField,
} as const satisfies Fields;

type Options = Values<typeof fields>;

/** From the chance of one's own assignment. */
const weighing = {
  overlap: (own: number) => 1 - own,
  matching: (own: number) => Math.min(1, (1 - own) / own),
  inverse: (own: number) => 1 / own,
};

function censoringOf(
  { time, status }: Sample,
  covariates: Columns,
  rows: Rows,
  options: Options,
): ArmRows["censoring"] {
  if (options.censoringModel === "marginal" || covariates.length === 0) return undefined;
  const model = predictHazards(
    covariates,
    time,
    status.map((isEvent) => 1 - isEvent),
    rows,
    options.ties,
  );
  checkWork(rows.length, stepsTaken(model.times, options.landmark));
  return {
    before: (at) => cumulativeHazardAt(model, at, "before"),
    risks: Float64Array.from(rows, (row) => relativeRisk(predictorAt(model, covariates, row))),
  };
}

function estimate(sample: Sample, options: Options): { terms: Terms; largestWeight: number } {
  const { instrument, received, time, status } = sample;
  const covariates = options.covariates.map((name) => numbersOf(sample.table, name));
  checkFollowed(instrument, time, status, options.landmark);
  const arms = armRows(instrument);
  const propensity = covariates.length > 0 ? predictChance(covariates, instrument, arms[0].concat(arms[1])) : undefined;
  const spread = { itt: 0, between: 0, compliance: 0 };
  let largestWeight = 1;
  const [control, treated] = arms.map((rows, arm) => {
    const weights = filled(zeros(rows.length), 1);
    let [total, treatedTotal] = [0, 0];
    for (let at = 0; at < rows.length; at++) {
      if (propensity) {
        weights[at] = weighing[options.weights](expit((2 * arm - 1) * predictorAt(propensity, covariates, rows[at])));
      }
      total += weights[at];
      treatedTotal += weights[at] * received[rows[at]];
    }
    if (!(total > 1e-3 && total < Infinity)) throw new FitError(unboundedWeights);
    const censoring = censoringOf(sample, covariates, rows, options);
    const members = { time: gather(time, rows), status: gather(status, rows), weights, censoring };
    const { mean, influence } = restrictedMean(members, options.landmark);
    const share = treatedTotal / total;
    for (let at = 0; at < rows.length; at++) {
      const uptake = (weights[at] * (received[rows[at]] - share)) / total;
      spread.itt += influence[at] * influence[at];
      spread.between += influence[at] * uptake;
      spread.compliance += uptake * uptake;
      largestWeight = Math.max(largestWeight, (weights[at] * time.length) / total);
    }
    return { mean, share };
  });
  if (!Number.isFinite(spread.itt)) throw new FitError(unboundedWeights);
  const terms = ratioOf(treated.mean - control.mean, treated.share - control.share, spread);
  return { terms, largestWeight: propensity ? largestWeight : 1 };
}

const sampleOf = (table: Table, options: Options): Sample =>
  readSample(table, options, options.naive ? "as-treated" : "binary", options.covariates);

const estimator: Estimator<Options> = {
  id: "iv-rmst",
  title: "Complier effect on restricted mean survival",
  summary: "Estimates the time that treatment adds for compliers up to a limit, with assignment as the instrument.",
  reads: {
    shape: "person",
    roles: { instrument: "arm", time: "time", status: "status", treatment: "arm", covariates: "covariate" },
  },
  estimand: "complier-restricted-mean",
  inR: noEquivalentInR,
  fields,
  check({ naive, term }, prefix) {
    if (!naive || term === "effect") return;
    refuse(`${prefix}term`, `\`${prefix}term\` is "${term}", but must be "effect" when \`naive\` is true.`);
  },
  fit(table, options) {
    const sample = sampleOf(table, options);
    checkLandmark(sample.time, options.landmark);
    const { terms, largestWeight } = estimate(sample, options);
    return {
      estimates: estimatesOf(terms, options.alpha, options.naive),
      details: {},
      warnings: [
        ...sample.warnings,
        ...ratioWarnings(terms, options.landmark, options.naive),
        ...eventWarnings(sample.time, sample.status, options.landmark),
        ...weightWarnings(largestWeight, sample.time.length),
      ],
    };
  },
  replicateAnalysis(options, plan) {
    const wald = waldTest(plan);
    return (table) => {
      const { terms } = estimate(sampleOf(table, options), options);
      const { estimate: value, se = 0 } = terms[options.term];
      return { ...wald(value, se, Infinity), ...(isWeak(terms) && { notes: [weakNote] }) };
    };
  },
};

export default estimator;
