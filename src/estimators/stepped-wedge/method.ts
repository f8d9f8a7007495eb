// What the stepped-wedge analyses share: their options, and the way from a fit of the cells to a result.
import { FitError, refuse, show } from "../../study/errors.ts";
import type { Fields } from "../../study/fields.ts";
import { keys } from "../../study/keys.ts";
import type { Details, Scale, Warning } from "../../study/results.ts";
import { treatedField } from "../../table/codes.ts";
import { analysisKeys, type Estimator, type ReplicateAnalysis, type TestPlan } from "../estimator.ts";
import { waldEstimate, waldTest } from "../wald.ts";
import { readGridOf, type CellGrid, type GridColumns } from "./data.ts";

export const columnKeys = {
  outcome: analysisKeys.outcome,
  treatment: {
    ...analysisKeys.treatment,
    help: "The column that says whether the cluster was treated in that period.",
  },
  treated: treatedField,
  cluster: analysisKeys.cluster,
  period: {
    kind: "column",
    default: "period",
    label: "Period",
    help: "The column of periods: numbers, dates, months or quarters.",
  },
} as const satisfies Fields;

export const testKeys = {
  test: { ...keys.test, default: "t" },
  df: { ...keys.df, defaultText: "clusters minus 2" },
  alpha: analysisKeys.alpha,
} as const satisfies Fields;

export interface CellFit {
  readonly estimate: number;
  readonly variance: number;
  /** The clusters that entered the fit. */
  readonly clusters: number;
  /** Both are called, if at all, before the next fit. */
  details(): Details;
  warnings(): Warning[];
  /** For a simulation to count. */
  readonly notes?: readonly string[];
}

/** It keeps its buffers from one trial to the next. */
export type CellFitter = (grid: CellGrid) => CellFit;

interface WaldOptions extends GridColumns {
  readonly test: "t" | "z";
  readonly df?: number;
  readonly alpha: number;
}

/** An analysis that needs only the cells, so that a generator can feed it without drawing rows. */
export interface CellEstimator<Options extends object> extends Estimator<Options> {
  cellAnalysis(options: Options, test: TestPlan): ReplicateAnalysis<CellGrid>;
}

function degreesOfFreedom({ test, df }: WaldOptions, { clusters }: CellFit): number {
  if (clusters < (test === "t" && df === undefined ? 3 : 2))
    throw new FitError("The trial has too few clusters to test.");
  return test === "z" ? Infinity : (df ?? clusters - 2);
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

/** The fitting methods of an analysis whose one term has a Wald test. */
export function waldMethod<Options extends WaldOptions>(
  fitterOf: (options: Options) => CellFitter,
  scaleOf: (options: Options) => Scale = () => "difference",
): Pick<CellEstimator<Options>, "fit" | "replicateAnalysis" | "cellAnalysis"> {
  function cellAnalysis(options: Options, test: TestPlan): ReplicateAnalysis<CellGrid> {
    const [fitter, analyse] = [fitterOf(options), waldTest(test)];
    return (grid) => {
      const fit = fitter(grid);
      const result = analyse(fit.estimate, standardError(fit), degreesOfFreedom(options, fit));
      if (fit.notes) result.notes = fit.notes;
      return result;
    };
  }
  return {
    cellAnalysis,
    replicateAnalysis(options, test) {
      const analyse = cellAnalysis(options, test);
      return (table, stream) => analyse(readGridOf(table, options).grid, stream);
    },
    fit(table, options) {
      const { grid, warnings } = readGridOf(table, options);
      const fit = fitterOf(options)(grid);
      const df = degreesOfFreedom(options, fit);
      return {
        estimates: { effect: waldEstimate(fit.estimate, standardError(fit), df, options.alpha, scaleOf(options)) },
        details: { ...fit.details(), clusters: fit.clusters },
        warnings: [...warnings, ...fit.warnings()],
      };
    },
  };
}
