// What the methods for parallel trials share: one fitter serves a file, a generated table and a generator's summaries.
import { tCdf, tQuantile } from "../../numerics/distributions.ts";
import { FitError, refuse, show } from "../../study/errors.ts";
import type { Fields } from "../../study/fields.ts";
import type { Details, Estimate, Fit, Scale, Warning } from "../../study/results.ts";
import type { Table } from "../../table/table.ts";
import type { Declaration } from "../declaration.ts";
import type { Estimator, TestPlan, ReplicateResult } from "../estimator.ts";
import { statisticOf, waldEstimate, waldTest } from "../wald.ts";
import { bothRejecting, marginFields, marginsOf, withLargerP, type Margin } from "./equivalence.ts";
import type { FamilyName } from "./options.ts";

export interface Term {
  readonly estimate: number;
  /** Absent only where `exactP` is the whole of the inference. */
  readonly se?: number;
  /** Those of a t test, unless the options replace them. */
  readonly df: number;
  /** For a score test: its statistic, positive where the effect seems to lie above the null. */
  readonly statistic?: number;
  /** For an exact test: its p-value, on both sides or on one. */
  readonly exactP?: (side?: 1 | -1) => number;
  /** For a test that gives its own interval, at a critical value. */
  readonly interval?: (critical: number) => { lower: number; upper: number };
  readonly figures?: ReplicateResult["figures"];
}

const zeroVariance = [{ zeroVarianceShare: 0 }, { zeroVarianceShare: 1 }];

/** For a mixed model: a simulation reports the share of fits that put the variance between clusters at 0. */
export const zeroVarianceFigure = (isZero: boolean): Term["figures"] => zeroVariance[Number(isZero)];

export interface Fitter {
  /** Fits the data as they now stand, and gives the terms. */
  fit(): Readonly<Record<string, Term | undefined>>;
  /** These describe the last fit. */
  details?(): Details;
  warnings?(): Warning[];
}

export interface CommonOptions {
  readonly treatment: string;
  readonly treated?: string | number;
  readonly cluster?: string;
  readonly covariates?: readonly string[];
  readonly strata?: string;
  readonly subgroup?: string;
  readonly alpha: number;
  readonly test: "t" | "z";
  readonly df?: number;
  readonly margin?: number;
  readonly term: string;
}

export type OutcomeKind = FamilyName | "survival";

interface Method<Options, Data> extends Declaration {
  readonly id: string;
  readonly title: string;
  readonly summary: string;
  readonly fields: Fields;
  /** Whether it needs more of a trial than each cluster's summaries. */
  needsRows?(options: Options): boolean;
  outcomeKind(options: Options): OutcomeKind;
  scale(options: Options): Scale;
  check?(options: Options, prefix: string): void;
  read(table: Table, options: Options, kind: OutcomeKind): { data: Data; warnings: Warning[] };
  fitter(data: Data, options: Options): Fitter;
}

export interface ParallelEstimator<Options extends CommonOptions = CommonOptions, Data = unknown>
  extends Estimator<Options>, Pick<Method<Options, Data>, "outcomeKind" | "scale" | "needsRows"> {
  /** Analyses data that are refilled for each trial. */
  sampleAnalysis(data: Data, options: Options, test: TestPlan): () => ReplicateResult;
}

export const isParallel = (estimator: object): estimator is ParallelEstimator => "sampleAnalysis" in estimator;

/** A contrast of two estimands is 0 under its null, whatever the margin. */
export const nullValueOf = ({ margin }: CommonOptions, term: string, scale: Scale): number =>
  margin === undefined || term === "sizeContrast" ? 0 : scale === "difference" ? margin : Math.log(margin);

function dfOf(term: Term, options: CommonOptions): number {
  const df = options.test === "z" ? Infinity : (options.df ?? term.df);
  if (!(df > 0)) throw new FitError("The model leaves no degrees of freedom. Use fewer covariates.");
  if (!Number.isFinite(term.estimate + (term.se ?? 0))) throw new FitError("The variance could not be estimated.");
  return df;
}

function estimateOf(term: Term, options: CommonOptions, nullValue: number, scale: Scale): Estimate {
  const df = dfOf(term, options);
  const { estimate, se, statistic = se ? (estimate - nullValue) / se : undefined } = term;
  return {
    ...(se === undefined ? { estimate, scale } : waldEstimate(estimate, se, df, options.alpha, scale)),
    ...(term.interval && { ...(df < Infinity && { df }), ...term.interval(-tQuantile(options.alpha / 2, df)) }),
    ...(statistic !== undefined && { p: 2 * tCdf(-Math.abs(statistic), df) }),
    ...(term.exactP && { p: term.exactP() }),
  };
}

function exactResult(result: ReplicateResult, exactP: Required<Term>["exactP"], test: TestPlan): ReplicateResult {
  const p = exactP(test.sides === 1 ? test.side : undefined);
  const sign = test.sides === 1 ? test.side * (0.5 - p) : Number(result.estimate);
  const twoSided = test.sides === 1 ? 2 * Math.min(p, 1 - p) : p;
  return { ...result, rejects: p <= test.alpha + 1e-12, ...statisticOf(twoSided, sign) };
}

function termsAnalysis(options: CommonOptions, test: TestPlan): (fitter: Fitter) => ReplicateResult {
  const [analyse, analyseScore] = [waldTest(test), waldTest({ ...test, nullValue: 0 })];
  const isOneSided = options.margin !== undefined && options.term !== "sizeContrast";
  return (fitter) => {
    const term = fitter.fit()[options.term];
    if (!term) throw new FitError("The clusters are all of one size, so the two averages cannot differ.");
    const df = dfOf(term, options);
    const result = term.se === undefined ? { estimate: term.estimate } : analyse(term.estimate, term.se, df);
    if (term.exactP) return exactResult(result, term.exactP, test);
    const { statistic, interval } = term;
    // A Wald test of the statistic itself, with a standard error of 1, gives the score test and the critical value.
    const scored = statistic === undefined ? undefined : analyseScore(statistic, 1, df);
    if (scored) [result.rejects, result.statistic] = [scored.rejects, statistic];
    if (scored && interval) Object.assign(result, interval(Number(scored.upper) - Number(statistic)));
    if (isOneSided) result.rejects &&= test.side * (statistic ?? term.estimate - test.nullValue) > 0;
    result.figures = term.figures;
    return result;
  };
}

export function parallelEstimator<Options extends CommonOptions, Data>(
  method: Method<Options, Data>,
): ParallelEstimator<Options, Data> {
  const read = (table: Table, options: Options): { data: Data; warnings: Warning[] } =>
    method.read(table, options, method.outcomeKind(options));

  function fitOf(data: Data, options: Options): Fit {
    const [fitter, scale] = [method.fitter(data, options), method.scale(options)];
    const estimates = Object.entries(fitter.fit()).flatMap(([name, term]) =>
      term ? [[name, estimateOf(term, options, nullValueOf(options, name, scale), scale)] as const] : [],
    );
    const details = fitter.details?.() ?? {};
    return { estimates: Object.fromEntries(estimates), details, warnings: fitter.warnings?.() ?? [] };
  }

  const atEachMargin = (options: Options): Options[] => marginsOf(options).map((margin) => ({ ...options, margin }));
  const nullsOf = (options: Options): number[] =>
    atEachMargin(options).map((each) => nullValueOf(each, each.term, method.scale(each)));

  /** Makes, for some data, the test that can be run each time that they are refilled. */
  function tester(options: Options, test: TestPlan): (data: Data) => () => ReplicateResult {
    if (!Array.isArray(options.margin)) {
      const analyse = termsAnalysis(options, test);
      return (data) => analyse.bind(undefined, method.fitter(data, options));
    }
    const [lower, upper] = atEachMargin(options).map((each, at) =>
      tester(each, { ...test, side: at === 0 ? 1 : -1, nullValue: nullsOf(options)[at] }),
    );
    return (data) => bothRejecting(lower(data), upper(data));
  }

  return {
    ...method,
    fields: marginFields(method.fields),
    countsEvents: (options) => ["binomial", "poisson"].includes(method.outcomeKind(options)),
    check(options, prefix) {
      method.check?.(options, prefix);
      const [key, [lower, upper = Infinity]] = [`${prefix}margin`, marginsOf(options)];
      const given = `\`${key}\` is ${show(options.margin as Margin)}`;
      if (Number(lower) >= upper) refuse(key, `${given}, but the lower margin must be first.`);
      if (Number(lower) <= 0 && method.scale(options) !== "difference")
        refuse(key, `${given}, but this analysis estimates a ratio, so it must be a ratio above 0.`);
    },
    fit(table, options) {
      const { data, warnings } = read(table, options);
      const fits = atEachMargin(options).map((each) => fitOf(data, each));
      const fit = fits.length === 1 ? fits[0] : withLargerP(fits, nullsOf(options));
      return { ...fit, warnings: [...warnings, ...fit.warnings] };
    },
    replicateAnalysis(options, test) {
      const testOf = tester(options, test);
      return (table) => testOf(read(table, options).data)();
    },
    sampleAnalysis: (data, options, test) => tester(options, test)(data),
  };
}

/** Every standard error that exists, by the name of its variance. */
export function standardErrors<Name extends string>(
  names: readonly Name[],
  varianceOf: (name: Name) => number,
): Record<string, number> {
  const found: Record<string, number> = {};
  for (const name of names) {
    try {
      const value = varianceOf(name);
      if (value >= 0 && value < Infinity) found[name] = Math.sqrt(value);
    } catch (error) {
      if (!(error instanceof FitError)) throw error;
    }
  }
  return found;
}
