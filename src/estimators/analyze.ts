import { refuse, show } from "../study/errors.ts";
import type { Draft } from "../study/fields.ts";
import { plain, type Analysis, type AnalysisResult, type Fit, type Warning } from "../study/results.ts";
import { lookUp, readFields, readRecord } from "../study/validate.ts";
import { toTable, type TableInput } from "../table/table.ts";
import { fieldsForData } from "./data/keys.ts";
import { withPrepared } from "./data/prepare.ts";
import type { Estimator, OnFitProgress } from "./estimator.ts";
import { fitArms } from "./multiplicity/fit-arms.ts";
import { multiplicityOption } from "./multiplicity/rules.ts";
import { estimators } from "./registry.ts";

/** Checks an analysis and fills in its defaults. Inside a study, `inherit` gives those that the study supplies. */
export function readAnalysis(
  input: unknown,
  prefix = "",
  inherit?: (method: string, given: Draft) => Draft,
): { estimator: Estimator; analysis: Analysis } {
  const { method, ...given } = readRecord(input, "analysis", '{ "method": "smart-gee" }');
  const estimator = lookUp(estimators, method, `${prefix}method`);
  const inherited = inherit?.(estimator.id, given);
  const fields = {
    ...estimator.fields,
    ...(inherited?.multiplicity !== undefined && { multiplicity: multiplicityOption }),
  };
  const options: Draft = readFields(fields, given, { prefix, inherited });
  estimator.check?.(options, prefix);
  return { estimator, analysis: { method: estimator.id, ...options } };
}

/** As `readAnalysis`, for a user's table, which takes further options. */
export function readDataAnalysis(input: unknown): { estimator: Estimator; analysis: Analysis } {
  const { method, ...given } = readRecord(input, "analysis", '{ "method": "smart-gee" }');
  const estimator = lookUp(estimators, method, "method");
  const inherited = given.trials === undefined ? {} : { family: "binomial" };
  const options: Draft = readFields(fieldsForData(estimator), given, { inherited });
  estimator.check?.(options, "");
  return { estimator, analysis: { method: estimator.id, ...options } };
}

function zeroVarianceWarnings({ estimates, warnings }: Fit): Warning[] {
  if (estimates.effect?.se !== 0 || warnings.some(({ code }) => code === "zero-variance")) return [];
  const message =
    "The outcome does not vary within the arms, as when there are no events, so the standard error is 0 and there is no interval. That is no evidence of precision.";
  return [{ code: "zero-variance", message }];
}

export interface AnalyzeOptions {
  /** Called now and then by a slow method, such as a sampler. Quick methods never call it. */
  readonly onProgress?: OnFitProgress;
}

/** Runs an analysis on a trial's data, with the estimator that `simulate` runs on generated trials. */
export function analyze(analysis: Analysis, table: TableInput, { onProgress }: AnalyzeOptions = {}): AnalysisResult {
  if (onProgress !== undefined && typeof onProgress !== "function") {
    refuse("onProgress", `\`onProgress\` is ${show(onProgress)}, but must be a function.`);
  }
  const { estimator, analysis: checked } = readDataAnalysis(analysis);
  const fit = withPrepared(estimator, toTable(table), checked, (prepared, options) => {
    // Categories have added terms since the first check.
    estimator.check?.(options, "");
    return options.multiplicity ? fitArms(estimator, prepared, options) : estimator.fit(prepared, options, onProgress);
  });
  return plain({ analysis: checked, ...fit, warnings: [...fit.warnings, ...zeroVarianceWarnings(fit)] });
}
