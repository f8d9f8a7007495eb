// The one way from a user's table to the clean columns that a method reads. Simulated trials never pass through it.
import { InputError } from "../../study/errors.ts";
import type { Draft } from "../../study/fields.ts";
import type { DataUsed, Warning } from "../../study/results.ts";
import type { Table, WatchedTable } from "../../table/table.ts";
import type { Estimator } from "../estimator.ts";
import { expandCategories } from "./covariates.ts";
import type { TableReader } from "./keys.ts";
import { joinLabels, mergePaddedLabels } from "./labels.ts";
import { checkTotals, readOutcomes } from "./outcomes.ts";
import { Preparation } from "./preparation.ts";
import { chooseArms, dropMissingCovariates, keepSubset } from "./subset.ts";
import { suspect } from "./suspicions.ts";
import { readPeriods, stackVisits, tieTimes } from "./times.ts";
import { dataUsed } from "./used.ts";

export type PreparedReader = TableReader & Pick<Estimator, "arrange" | "countsEvents">;

export function prepare(reader: PreparedReader, table: Table, options: Draft): Preparation {
  const data = new Preparation(reader, table, options);
  keepSubset(data);
  mergePaddedLabels(data);
  const clusterColumns = data.uses("cluster").map(({ name }) => name);
  joinLabels(data);
  chooseArms(data);
  stackVisits(data);
  tieTimes(data);
  reader.arrange?.(data);
  checkTotals(data);
  readOutcomes(data);
  readPeriods(data);
  suspect(data, clusterColumns);
  dropMissingCovariates(data);
  expandCategories(data);
  return data;
}

/** Prepares a table, runs `work` on it, and adds what was noticed and what was used to the result. */
export function withPrepared<Result extends { readonly warnings: readonly Warning[] }>(
  reader: PreparedReader,
  table: Table,
  given: Draft,
  work: (table: Table, options: Draft) => Result,
): Result & { used: DataUsed } {
  const data = prepare(reader, table, given);
  const { options, notes, suspicions } = data;
  let kept = data.table;
  const watched: WatchedTable = { ...kept, warnings: [], onRowsLeftOut: (rest) => void (kept = rest) };
  let result: Result;
  try {
    result = work(watched, options);
  } catch (error) {
    if (!(error instanceof InputError) || suspicions.length === 0) throw error;
    throw new InputError([...error.problems, ...suspicions.map(({ key, message }) => ({ key, message }))]);
  }
  const isNew = ({ code }: Warning): boolean => !result.warnings.some((other) => other.code === code);
  const countsEvents =
    reader.countsEvents?.(options) ?? (options.family === "binomial" || options.family === "poisson");
  return {
    ...result,
    used: dataUsed(reader, options, kept, countsEvents),
    warnings: [...suspicions.filter(isNew), ...(table.warnings ?? []), ...notes, ...result.warnings],
  };
}
