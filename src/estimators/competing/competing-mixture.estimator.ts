import { kaplanMeier } from "../../models/kaplan-meier.ts";
import { ColumnRegression } from "../../models/least-squares.ts";
import { combine, innerProduct, type Columns } from "../../numerics/columns/arithmetic.ts";
import { sortedQuantile } from "../../numerics/quantile.ts";
import { spreadOf } from "../../numerics/standardise.ts";
import { sum, sumOf } from "../../numerics/sums.ts";
import { Stream } from "../../random/stream.ts";
import { FitError, refuse, show } from "../../study/errors.ts";
import { choices, type Fields, type Values } from "../../study/fields.ts";
import { formatChance, formatInput, formatNumber } from "../../study/format.ts";
import { keys } from "../../study/keys.ts";
import type { Estimate, Fit, Warning } from "../../study/results.ts";
import { armsOf, treatedField } from "../../table/codes.ts";
import { groupsOf, numbersOf } from "../../table/columns.ts";
import type { Table } from "../../table/table.ts";
import { analysisKeys, type Estimator } from "../estimator.ts";
import { waldEstimate } from "../wald.ts";
import { eventKeys, readEvents } from "./data.ts";
import { Mixture, type MixtureData } from "./mixture-fit.ts";
import { causeVariance, hazardCovariances, type Pairs } from "./mixture-pairs.ts";

const terms = choices({
  cause: "Which cause comes (probit)",
  hazard1: "How soon cause 1 comes",
  hazard2: "How soon cause 2 comes",
});

const fields = {
  treatment: { ...analysisKeys.treatment, help: "The column of arms, or of any numeric exposure." },
  treated: { ...treatedField, advanced: true, help: "The label of the treated arm, if the column holds labels." },
  ...eventKeys,
  covariates: analysisKeys.covariates,
  instrument: {
    kind: "column",
    label: "Instrument",
    help: "A numeric column that moves the treatment, and the outcome only through it.",
  },
  cluster: { kind: "column", label: "Cluster", help: "The column of cluster labels, if patients are clustered." },
  censoringStrata: {
    kind: "column",
    label: "Censoring depends on",
    help: "A column of groups, each with its own chance of censoring.",
  },
  gridPoints: {
    kind: "number",
    whole: true,
    min: 2,
    max: 200,
    default: 20,
    advanced: true,
    label: "Grid points",
    help: "The times, at quantiles of the events, at which incidence is matched.",
  },
  resamples: {
    ...keys.resamples,
    max: 2000,
    not: 1,
    default: 100,
    advanced: true,
    help: "Refits with random weights, for the standard errors. 0 leaves out errors and tests.",
  },
  seed: { ...keys.seed, advanced: true },
  term: {
    kind: "choice",
    choices: terms,
    default: "cause",
    advanced: true,
    label: "Term to simulate",
    help: "The treatment's coefficient that a simulation judges.",
  },
  alpha: analysisKeys.alpha,
} as const satisfies Fields;

type Options = Values<typeof fields>;

const limits = { rows: 100_000, pairs: 200_000 };

/** Times are in units of `unit`, the mean time of an event. */
interface Sample extends MixtureData {
  readonly unit: number;
  /** The treatment and the covariates, standardised by `scales`. */
  readonly columns: Columns;
  readonly scales: readonly number[];
  readonly instrument?: Float64Array;
  readonly pairs?: Pairs;
  /** Each row's independent unit, for resampling. */
  readonly units: Int32Array;
  readonly warnings: Warning[];
}

function standardised(values: Float64Array): { column: Float64Array; scale: number } {
  const mean = sum(values) / values.length;
  const centred = values.map((value) => value - mean);
  const scale = Math.sqrt(innerProduct(centred, centred) / values.length);
  if (!(scale > 0)) throw new FitError("The treatment, the instrument or a covariate is the same in every row.");
  return { column: centred.map((value) => value / scale), scale };
}

function rowsBy(index: Int32Array): number[][] {
  const groups: number[][] = [];
  index.forEach((group, row) => (groups[group] ??= []).push(row));
  return groups;
}

function readSample(whole: Table, options: Options): Sample {
  const { treatment, treated, covariates, instrument, cluster, censoringStrata, gridPoints } = options;
  const { table, time, status, warnings } = readEvents(whole, options, [
    treatment,
    ...covariates,
    instrument,
    cluster,
    censoringStrata,
  ]);
  if (time.length > limits.rows)
    refuse(
      "data",
      `The table has ${formatInput(time.length)} rows, and this method's limit is ${formatInput(limits.rows)}.`,
    );
  const exposure = treated === undefined ? numbersOf(table, treatment) : armsOf(table, treatment, { treated });
  const variables = [exposure, ...covariates.map((name) => numbersOf(table, name))].map(standardised);
  const eventTimes = time.filter((_, row) => status[row] > 0).sort();
  const unit = sum(eventTimes) / eventTimes.length;
  if (unit === 0) throw new FitError("Every event is at time 0.");
  const units = cluster === undefined ? Int32Array.from(time.keys()) : groupsOf(table, cluster).index;
  const members = cluster === undefined ? undefined : rowsBy(units);
  const pairCount = sumOf(members ?? [], ({ length }) => length * (length - 1));
  if (members && (pairCount === 0 || pairCount > limits.pairs)) {
    refuse(
      "cluster",
      `Column ${show(cluster)} makes ${formatInput(pairCount)} pairs of patients within clusters, but must make 1 to ${formatInput(limits.pairs)}.`,
    );
  }
  return {
    time: time.map((value) => value / unit),
    status,
    unit,
    grid: Float64Array.from(
      { length: gridPoints },
      (_, g) => sortedQuantile(eventTimes, (g + 1) / (gridPoints + 1)) / unit,
    ),
    strata: rowsBy(
      censoringStrata === undefined ? new Int32Array(time.length) : groupsOf(table, censoringStrata).index,
    ),
    columns: variables.map(({ column }) => column),
    scales: variables.map(({ scale }) => scale),
    instrument: instrument === undefined ? undefined : standardised(numbersOf(table, instrument)).column,
    pairs: members?.flatMap((rows) => rows.flatMap((i) => rows.flatMap((l) => (i === l ? [] : [[i, l] as const])))),
    units,
    warnings,
  };
}

/** The treatment's residual on the instrument and the covariates, its variance, and the instrument's F. */
function firstStage(
  { columns: [exposure, ...covariates] }: Sample,
  instrument: Float64Array,
  weights: Float64Array,
): { residual: Float64Array; variance: number; f: number } {
  const ones = exposure.map(() => 1);
  const [without, residual] = [
    [ones, ...covariates],
    [ones, ...covariates, instrument],
  ].map((x) => {
    const fitted = combine(x, new ColumnRegression(x).weigh(weights).fit(exposure));
    return exposure.map((value, row) => value - fitted[row]);
  });
  const squares = innerProduct(residual, residual, weights);
  const variance = squares / (sum(weights) - covariates.length - 2);
  if (!(variance > 1e-12)) throw new FitError("The instrument fixes the treatment exactly. Leave it out.");
  return { residual, variance, f: (innerProduct(without, without, weights) - squares) / variance };
}

interface Estimated {
  readonly model: Mixture;
  /** For each of `terms`, the coefficients of the treatment and the covariates, in the data's own units. */
  readonly coefficients: readonly number[][];
  readonly variance?: number;
  readonly f?: number;
}

function estimate(sample: Sample, weights: Float64Array, start?: Mixture): Estimated {
  const { columns, instrument, pairs, scales, unit } = sample;
  const first = instrument && firstStage(sample, instrument, weights);
  const model = new Mixture(sample, first ? [...columns, first.residual] : columns, weights, start).fit(
    start ? 1e-3 : 1e-5,
  );
  const variance = pairs && causeVariance(model, sample, pairs, weights);
  // The probit is given the residual, and averaged over clusters. Both change its scale.
  const rescaling = Math.sqrt(
    (1 + (variance ?? 0)) / (first ? 1 + model.probit[columns.length + 1] ** 2 * first.variance : 1),
  );
  const coefficients = [
    scales.map((scale, j) => (model.probit[j + 1] * rescaling) / scale),
    ...model.slopes.map((slopes) => scales.map((scale, j) => slopes[j] / (scale * unit))),
  ];
  return { model, coefficients, variance, f: first?.f };
}

function refits(sample: Sample, start: Mixture, { resamples, seed }: Options): number[][] {
  return Array.from({ length: resamples }, (_, resample) => {
    const stream = new Stream(seed, resample, "b");
    const draws: number[] = [];
    try {
      return [
        estimate(
          sample,
          Float64Array.from(sample.units, (own) => (draws[own] ??= stream.exponential())),
          start,
        ).coefficients.map(([own]) => own),
      ];
    } catch (error) {
      if (error instanceof FitError) return [];
      throw error;
    }
  }).flat();
}

function fit(table: Table, options: Options): Fit {
  const sample = readSample(table, options);
  const { time, status, pairs, unit, warnings } = sample;
  const { model, coefficients, variance, f } = estimate(
    sample,
    time.map(() => 1),
  );
  const draws = refits(sample, model, options);
  const lost = options.resamples - draws.length;
  if (lost > 0.2 * options.resamples)
    throw new FitError(
      "Over a fifth of the refits failed, so there are no standard errors. The model needs more events.",
    );
  if (lost > 0)
    warnings.push({
      code: "failed-resamples",
      message: `${lost} of ${options.resamples} refits failed and were left out, so the standard errors may be too small.`,
      key: "resamples",
    });
  if (f !== undefined && f < 10)
    warnings.push({
      code: "weak-instrument",
      message: `The instrument is weak: its first-stage F is ${formatNumber(f)}, below 10. The estimates may be badly biased.`,
      key: "instrument",
    });
  const left = kaplanMeier(time, status).survival.at(-1) ?? 0;
  if (left > 0.05)
    warnings.push({
      code: "short-follow-up",
      message: `About ${formatChance(left)} have no event by the end of follow-up. The effect on which cause comes is identified only if follow-up covers nearly all events.`,
    });

  const estimates = terms.map(({ value: term }, at): [string, Estimate] => {
    const [own] = coefficients[at];
    const scale = term === "cause" ? "value" : "difference";
    if (draws.length === 0) return [term, { estimate: own, scale }];
    const { sd } = spreadOf(draws.map((draw) => draw[at]));
    return [term, waldEstimate(own, sd, Infinity, options.alpha, scale)];
  });
  const covariances = pairs && Object.entries(hazardCovariances(model, sample, pairs, variance ?? 0));
  const details = {
    covariates: Object.fromEntries(
      options.covariates.map((name, j) => [
        name,
        Object.fromEntries(terms.map(({ value }, at) => [value, coefficients[at][j + 1]])),
      ]),
    ),
    firstStageF: f,
    causeVariance: variance,
    hazardCovariances:
      covariances && Object.fromEntries(covariances.map(([key, value]) => [key, value && value / unit ** 2])),
  };
  return { estimates: Object.fromEntries(estimates), details, warnings };
}

const estimator: Estimator<Options> = {
  id: "competing-mixture",
  title: "Mixture model for competing risks",
  summary:
    "Separates a treatment's effect on which cause comes from its effect on how soon, with clusters or an instrument.",
  fields,
  fit,
};

export default estimator;
