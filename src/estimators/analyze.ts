import { refuse, show } from "../study/errors.ts";
import type { Draft } from "../study/fields.ts";
import { plain, type Analysis, type AnalysisResult } from "../study/results.ts";
import { lookUp, readFields, readRecord } from "../study/validate.ts";
import { toTable, type TableInput } from "../table/table.ts";
import type { Estimator, OnFitProgress } from "./estimator.ts";
import { estimators } from "./registry.ts";

/** Checks an analysis and fills in its defaults. Inside a study, `inherit` gives those that the study supplies. */
export function readAnalysis(
  input: unknown,
  prefix = "",
  inherit?: (method: string) => Draft,
): { estimator: Estimator; analysis: Analysis } {
  const { method, ...given } = readRecord(input, "analysis", '{ "method": "smart-gee" }');
  const estimator = lookUp(estimators, method, `${prefix}method`);
  const options: Draft = readFields(estimator.fields, given, { prefix, inherited: inherit?.(estimator.id) });
  estimator.check?.(options, prefix);
  return { estimator, analysis: { method: estimator.id, ...options } };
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
  const checked = readAnalysis(analysis);
  const data = toTable(table);
  const fit = checked.estimator.fit(data, checked.analysis, onProgress);
  return plain({ analysis: checked.analysis, ...fit, warnings: [...(data.warnings ?? []), ...fit.warnings] });
}
