import type { StudyInput } from "../calculators/core/calculate.ts";
import { refuse } from "../src/study/errors.ts";
import { keys } from "../src/study/keys.ts";
import { readFields, readRecord } from "../src/study/validate.ts";
import { rowCount, toTable, type Table, type TableInput } from "../src/table/table.ts";
import { Runner } from "./engine/runner.ts";
import { jobFor } from "./engine/tasks.ts";

export interface GenerateOptions {
  /** The default is 1. */
  readonly seed?: number;
  /** Pilot data, for a design that is sized on it. */
  readonly data?: TableInput;
}

/** One trial: the first that `simulate` analyses under the same seed. Empty cells are null. */
export function generate(study: StudyInput, options: GenerateOptions = {}): Table {
  const { data, ...rest } = readRecord(options, "options", "{ seed: 1 }");
  const { seed } = readFields({ seed: keys.seed }, rest);
  const table = new Runner(jobFor({ study, data: data === undefined ? undefined : toTable(data) }, seed)).table(0);
  if (rowCount(table) === 0) refuse("attrition", "With this seed every participant is lost. Lower `attrition`.");
  return toTable(table);
}
