// What the methods for parallel trials share: one fitter serves a file, a generated table and a generator's summaries.
import { tCdf, tQuantile } from "../../numerics/distributions.ts";
import { FitError, refuse } from "../../study/errors.ts";
import type { Fields } from "../../study/fields.ts";
import type { Details, Estimate, Scale, Warning } from "../../study/results.ts";
import type { Table } from "../../table/table.ts";
import type { Declaration } from "../declaration.ts";
import type { Estimator, TestPlan, ReplicateResult } from "../estimator.ts";
import { waldEstimate, waldTest } from "../wald.ts";
import type { FamilyName } from "./options.ts";

export interface Term {
  readonly estimate: number;
  readonly se: number;
  /** Those of a t test, unless the options replace them. */
  readonly df: number;
  /** For a score test: its statistic, positive where the effect seems to lie above the null. */
  readonly statistic?: number;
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
  outcomeKind(options: Options): OutcomeKind;
  scale(options: Options): Scale;
  check?(options: Options, prefix: string): void;
  read(table: Table, options: Options, kind: OutcomeKind): { data: Data; warnings: Warning[] };
  fitter(data: Data, options: Options): Fitter;
}

export interface ParallelEstimator<Options extends CommonOptions = CommonOptions, Data = unknown>
  extends Estimator<Options>, Pick<Method<Options, Data>, "outcomeKind" | "scale"> {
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
  if (!Number.isFinite(term.estimate + term.se)) throw new FitError("The variance could not be estimated.");
  return df;
}

function estimateOf(term: Term, options: CommonOptions, nullValue: number, scale: Scale): Estimate {
  const df = dfOf(term, options);
  const { statistic = term.se > 0 ? (term.estimate - nullValue) / term.se : undefined } = term;
  return {
    ...waldEstimate(term.estimate, term.se, df, options.alpha, scale),
    ...(term.interval && { ...(df < Infinity && { df }), ...term.interval(-tQuantile(options.alpha / 2, df)) }),
    ...(statistic !== undefined && { p: 2 * tCdf(-Math.abs(statistic), df) }),
  };
}

function termsAnalysis(options: CommonOptions, test: TestPlan): (fitter: Fitter) => ReplicateResult {
  const [analyse, analyseScore] = [waldTest(test), waldTest({ ...test, nullValue: 0 })];
  const isOneSided = options.margin !== undefined && options.term !== "sizeContrast";
  return (fitter) => {
    const term = fitter.fit()[options.term];
    if (!term) throw new FitError("The clusters are all of one size, so the two averages cannot differ.");
    const df = dfOf(term, options);
    const result = analyse(term.estimate, term.se, df);
    const { statistic, interval } = term;
    // A Wald test of the statistic itself, with a standard error of 1, gives the score test and the critical value.
    const scored = statistic === undefined ? undefined : analyseScore(statistic, 1, df);
    if (scored) result.rejects = scored.rejects;
    if (scored && interval) Object.assign(result, interval(Number(scored.upper) - Number(statistic)));
    if (isOneSided) result.rejects &&= test.side * (statistic ?? term.estimate - test.nullValue) > 0;
    result.figures = term.figures;
    return result;
  };
}

export function parallelEstimator<Options extends CommonOptions, Data>(
  method: Method<Options, Data>,
): ParallelEstimator<Options, Data> {
  const prepare = (table: Table, options: Options): { fitter: Fitter; warnings: Warning[] } => {
    const { data, warnings } = method.read(table, options, method.outcomeKind(options));
    return { fitter: method.fitter(data, options), warnings };
  };
  return {
    ...method,
    countsEvents: (options) => ["binomial", "poisson"].includes(method.outcomeKind(options)),
    check(options, prefix) {
      method.check?.(options, prefix);
      if (options.margin === undefined || options.margin > 0 || method.scale(options) === "difference") return;
      const key = `${prefix}margin`;
      refuse(
        key,
        `\`${key}\` is ${options.margin}, but this analysis estimates a ratio, so it must be a ratio above 0.`,
      );
    },
    fit(table, options) {
      const { fitter, warnings } = prepare(table, options);
      const scale = method.scale(options);
      const estimates = Object.entries(fitter.fit()).flatMap(([name, term]) =>
        term ? [[name, estimateOf(term, options, nullValueOf(options, name, scale), scale)] as const] : [],
      );
      return {
        estimates: Object.fromEntries(estimates),
        details: fitter.details?.() ?? {},
        warnings: [...warnings, ...(fitter.warnings?.() ?? [])],
      };
    },
    replicateAnalysis(options, test) {
      const analyse = termsAnalysis(options, test);
      return (table) => analyse(prepare(table, options).fitter);
    },
    sampleAnalysis(data, options, test) {
      const [analyse, fitter] = [termsAnalysis(options, test), method.fitter(data, options)];
      return () => analyse(fitter);
    },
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
