// What the stepped-wedge analyses share: the way from a fit of the cells to a result.
import { FitError, refuse, show } from "../../study/errors.ts";
import type { Details, Scale, Warning } from "../../study/results.ts";
import type { Table } from "../../table/table.ts";
import type { Estimator, ReplicateAnalysis, TestPlan } from "../estimator.ts";
import { waldEstimate, waldTest } from "../wald.ts";
import { readGridOf, type CellGrid, type GridColumns, type GridReading } from "./data.ts";

export interface CellFit {
  readonly estimate: number;
  readonly variance: number;
  /** The clusters that entered the fit. */
  readonly clusters: number;
  /** The degrees of freedom that covariates of whole clusters took. */
  readonly spent?: number;
  /** Both are called, if at all, before the next fit. */
  details(): Details;
  warnings(): Warning[];
  /** For a simulation to count. */
  readonly notes?: readonly string[];
}

/** It keeps its buffers from one trial to the next. */
export type CellFitter = (grid: CellGrid) => CellFit;

interface WaldOptions {
  readonly test: "t" | "z";
  readonly df?: number;
  readonly alpha: number;
  readonly margin?: number;
}

/** An analysis that needs only the cells, so that a generator can feed it without drawing rows. */
export interface CellEstimator<Options extends object> extends Estimator<Options> {
  cellAnalysis(options: Options, test: TestPlan): ReplicateAnalysis<CellGrid>;
  scale(options: Options): Scale;
}

function degreesOfFreedom({ test, df }: WaldOptions, { clusters, spent = 0 }: CellFit): number {
  if (clusters < (test === "t" && df === undefined ? 3 + spent : 2))
    throw new FitError("The trial has too few clusters to test.");
  return test === "z" ? Infinity : (df ?? clusters - 2 - spent);
}

function standardError({ variance }: CellFit): number {
  if (!(variance >= 0)) throw new FitError('The estimated variance is negative. Try the "md" variance.');
  return Math.sqrt(variance);
}

export function checkCovariates(options: GridColumns, prefix: string): void {
  const taken = [options.outcome, options.treatment, options.period];
  const clash = options.covariates?.find((name) => taken.includes(name));
  if (clash === undefined) return;
  const key = `${prefix}covariates`;
  refuse(key, `\`${key}\` holds ${show(clash)}, which is the outcome, the treatment or the period. Remove it.`);
}

export function checkWeights({ exposureWeights }: { exposureWeights?: readonly number[] }, prefix: string): void {
  const key = `${prefix}exposureWeights`;
  if (exposureWeights?.every((weight) => weight === 0)) refuse(key, `\`${key}\` must have a weight above 0.`);
}

/** A margin on the scale of the estimate. */
export function nullValueOf(margin: number | undefined, scale: Scale, prefix = ""): number {
  if (margin === undefined || scale === "difference") return margin ?? 0;
  if (margin > 0) return Math.log(margin);
  const key = `${prefix}margin`;
  return refuse(key, `\`${key}\` is ${margin}, but this analysis estimates a ratio, so it must be a ratio above 0.`);
}

/** A test against a margin rejects on one side, at half of a two-sided level. */
export const againstMargin = (test: TestPlan, margin: number | undefined): TestPlan =>
  margin === undefined ? test : { ...test, alpha: test.alpha / test.sides, sides: 1 };

/** The fitting methods of an analysis whose one term has a Wald test. */
export function waldMethod<Options extends WaldOptions>(
  fitterOf: (options: Options) => CellFitter,
  scale: (options: Options) => Scale = () => "difference",
  read = readGridOf as unknown as (table: Table, options: Options) => GridReading,
): Pick<CellEstimator<Options>, "fit" | "replicateAnalysis" | "cellAnalysis" | "scale"> {
  function cellAnalysis(options: Options, test: TestPlan): ReplicateAnalysis<CellGrid> {
    const [fitter, analyse] = [fitterOf(options), waldTest(test)];
    return (grid) => {
      const fit = fitter(grid);
      const result = analyse(fit.estimate, standardError(fit), degreesOfFreedom(options, fit));
      if (options.margin !== undefined) result.rejects &&= test.side * (fit.estimate - test.nullValue) > 0;
      if (fit.notes) result.notes = fit.notes;
      return result;
    };
  }
  return {
    scale,
    cellAnalysis,
    replicateAnalysis(options, test) {
      const analyse = cellAnalysis(options, test);
      return (table, stream) => analyse(read(table, options).grid, stream);
    },
    fit(table, options) {
      const nullValue = nullValueOf(options.margin, scale(options));
      const { grid, warnings } = read(table, options);
      const fit = fitterOf(options)(grid);
      const [se, df] = [standardError(fit), degreesOfFreedom(options, fit)];
      const from = (value: number): ReturnType<typeof waldEstimate> =>
        waldEstimate(fit.estimate - value, se, df, options.alpha, scale(options));
      return {
        estimates: { effect: { ...from(0), p: from(nullValue).p } },
        details: { ...fit.details(), clusters: fit.clusters },
        warnings: [...warnings, ...fit.warnings()],
      };
    },
  };
}
