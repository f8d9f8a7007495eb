// What the four methods share: reading the table, and turning a term into an estimate or a replicate result.
import { tCdf, tQuantile } from "../../numerics/distributions.ts";
import { refuse } from "../../study/errors.ts";
import { counted } from "../../study/format.ts";
import type { Estimate, Fit, Scale, Warning } from "../../study/results.ts";
import type { Table } from "../../table/table.ts";
import type { Estimator, TestPlan, ReplicateResult } from "../estimator.ts";
import { waldTest } from "../wald.ts";
import { arrangeEndpoints } from "./event-rows.ts";
import { checkNames, type WinOptions } from "./options.ts";
import type { Sample } from "./pairs/sample.ts";
import { readSample } from "./read-sample.ts";

/** On the scale of its test. A `df` of Infinity means the normal. */
export interface Term {
  readonly estimate: number;
  readonly se: number;
  readonly df: number;
}

/** A generator that holds its trials as samples analyses them directly, with the code that analyses a table. */
export interface WinEstimator<Options extends WinOptions> extends Estimator<Options> {
  sampleAnalysis(options: Options, test: TestPlan): (sample: Sample) => ReplicateResult;
}

interface WinMethod<Options extends WinOptions> extends Omit<WinEstimator<Options>, "fit" | "replicateAnalysis"> {
  fitSample(sample: Sample, options: Options, table: Table): Fit;
}

export const oneArmOnly = "The trial has participants in only one arm.";

/** Variances here are of shares. One this small is what rounding leaves of 0. */
export const standardErrorOf = (variance: number): number => (variance > 1e-26 ? Math.sqrt(variance) : 0);

/** `restore` takes a value from the scale of the test back to that of the term. */
export function estimateOf(
  { estimate, se, df }: Term,
  nullValue: number,
  { alpha, sides }: WinOptions,
  scale: Scale,
  restore = (value: number): number => value,
): Estimate {
  if (se === 0) return { estimate: restore(estimate), se, scale };
  const margin = -tQuantile(alpha / sides, df) * se;
  const statistic = (estimate - nullValue) / se;
  return {
    estimate: restore(estimate),
    se,
    ...(Number.isFinite(df) && { df }),
    lower: restore(estimate - margin),
    upper: Math.min(Number.MAX_VALUE, restore(estimate + margin)),
    p: sides === 2 ? 2 * tCdf(-Math.abs(statistic), df) : tCdf(-statistic, df),
    scale,
  };
}

/** A Wald interval for a chance, or a difference of two, can pass what is possible. It is cut there, with a warning. */
function withinRange(estimate: Estimate, warnings: Warning[]): Estimate {
  const { lower, upper, scale } = estimate;
  const least = scale === "difference" ? -1 : 0;
  if (scale === "ratio" || lower === undefined || upper === undefined || (lower >= least && upper <= 1))
    return estimate;
  const message =
    "An interval ran past the values that are possible, and was cut there. With so few participants, or so large an effect, the normal approximation is rough.";
  if (!warnings.some(({ code }) => code === "interval-cut")) warnings.push({ code: "interval-cut", message });
  return { ...estimate, lower: Math.max(least, lower), upper: Math.min(1, upper) };
}

/** A one-sided test at level α rejects where the interval at 1 − 2α lies wholly on its side of the null. */
export function termAnalysis(
  { sides, margin }: WinOptions & { readonly margin?: number },
  { alpha, side }: TestPlan,
  nullValue: number,
): (term: Term) => ReplicateResult {
  const analyse = waldTest({ alpha: (2 * alpha) / sides, sides: 2, side, nullValue });
  return ({ estimate, se, df }) => {
    const result = analyse(estimate, se, df);
    if ((sides === 1 || margin !== undefined) && side * (estimate - nullValue) < 0) result.rejects = false;
    return result;
  };
}

export function droppedStrataWarnings(dropped: number): Warning[] {
  const message = `Left out ${counted(dropped, "stratum", "strata")} with only one arm.`;
  return dropped > 0 ? [{ code: "strata-dropped", message, key: "strata" }] : [];
}

export function winEstimator<Options extends WinOptions>(method: WinMethod<Options>): WinEstimator<Options> {
  return {
    ...method,
    arrange: arrangeEndpoints,
    check(options, prefix) {
      checkNames(options.endpoints, prefix);
      method.check?.(options, prefix);
    },
    fit(whole, options) {
      const { sample, table, warnings } = readSample(whole, options);
      const fit = method.fitSample(sample, options, table);
      if (Object.values(fit.estimates).some(({ se }) => se === 0)) {
        warnings.push({
          code: "zero-variance",
          message: "A variance was estimated at 0, so its term has no test or interval.",
        });
      }
      const bounded = Object.entries(fit.estimates).map(
        ([term, it]) => [term, method.estimand === "win-probability" ? withinRange(it, warnings) : it] as const,
      );
      return { ...fit, estimates: Object.fromEntries(bounded), warnings: [...warnings, ...fit.warnings] };
    },
    replicateAnalysis(options, test) {
      const coded = options.endpoints?.findIndex(({ event, categories }) => (event ?? categories) !== undefined) ?? -1;
      if (coded >= 0)
        refuse(
          "endpoints",
          `\`endpoints[${coded}]\` has \`event\` or \`categories\`, which apply only to a data file.`,
        );
      const analyse = method.sampleAnalysis(options, test);
      return (table) => analyse(readSample(table, options).sample);
    },
  };
}
