import type { Draft } from "../study/fields.ts";
import { plain, type Analysis, type AnalysisResult } from "../study/results.ts";
import { lookUp, readFields, readRecord } from "../study/validate.ts";
import { toTable, type TableInput } from "../table/table.ts";
import type { Estimator } from "./estimator.ts";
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

/** Runs an analysis on a trial's data, with the estimator that `simulate` runs on generated trials. */
export function analyze(analysis: Analysis, table: TableInput): AnalysisResult {
  const checked = readAnalysis(analysis);
  const data = toTable(table);
  const fit = checked.estimator.fit(data, checked.analysis);
  return plain({ analysis: checked.analysis, ...fit, warnings: [...(data.warnings ?? []), ...fit.warnings] });
}
