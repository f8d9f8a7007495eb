// What the methods for parallel trials share: one fitter serves a file, a generated table and a generator's summaries.
import { tCdf } from "../../numerics/distributions.ts";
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
  /** The standard error under the null, for a score test. */
  readonly nullSe?: number;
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
  const se = term.nullSe ?? term.se;
  return {
    ...waldEstimate(term.estimate, term.se, df, options.alpha, scale),
    ...(se > 0 && { p: 2 * tCdf(-Math.abs(term.estimate - nullValue) / se, df) }),
  };
}

function termsAnalysis(options: CommonOptions, test: TestPlan): (fitter: Fitter) => ReplicateResult {
  const analyse = waldTest(test);
  const isOneSided = options.margin !== undefined && options.term !== "sizeContrast";
  return (fitter) => {
    const term = fitter.fit()[options.term];
    if (!term) throw new FitError("The clusters are all of one size, so the two averages cannot differ.");
    const df = dfOf(term, options);
    const result = analyse(term.estimate, term.se, df);
    if (term.nullSe !== undefined) result.rejects = analyse(term.estimate, term.nullSe, df).rejects;
    if (isOneSided) result.rejects &&= test.side * (term.estimate - test.nullValue) > 0;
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
