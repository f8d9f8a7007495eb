import type { StudyInput } from "../calculators/core/calculate.ts";
import { refuse } from "../src/study/errors.ts";
import { seedFields } from "../src/random/seed.ts";
import type { SimulateOptions } from "./engine/options.ts";
import { readFields, readRecord } from "../src/study/validate.ts";
import { rowCount, toTable, type Table } from "../src/table/table.ts";
import { Runner } from "./engine/runner.ts";
import { jobFor } from "./engine/tasks.ts";

export type GenerateOptions = Pick<SimulateOptions, "seed" | "generator" | "data">;

/** One trial: the first that `simulate` analyses under the same seed. Empty cells are null. */
export function generate(study: StudyInput, options: GenerateOptions = {}): Table {
  const { data, ...rest } = readRecord(options, "options", "{ seed: 1 }");
  const { seed, generator } = readFields(seedFields, rest);
  const job = jobFor({ study, data: data === undefined ? undefined : toTable(data) }, seed);
  const table = new Runner({ ...job, generator }).table(0);
  if (rowCount(table) === 0) refuse("attrition", "With this seed every participant is lost. Lower `attrition`.");
  return toTable(table);
}
