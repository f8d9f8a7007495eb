// R's side of a case, through r/harness.R.
import { spawn, spawnSync } from "node:child_process";
import { createInterface } from "node:readline";
import type { Batch } from "./timing.ts";

const env = { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };

const wordsFor = (script: string, task: "estimate" | "time"): string[] => [
  "bench/r/harness.R",
  `bench/r/${script}.R`,
  task,
];

/** R's estimate for a trial, or why R could not run. A missing R or package is no fault. */
export function estimateInR(script: string, csv: string): number | string {
  const run = spawnSync("Rscript", wordsFor(script, "estimate"), { input: csv, encoding: "utf8", env });
  if (run.error && run.status === null) return "R is not installed";
  const missing = /there is no package called .(\w+)/.exec(run.stderr);
  if (missing) return `R lacks ${missing[1]}`;
  if (run.status !== 0) throw new Error(`${script}.R failed: ${run.stderr}`);
  return Number(run.stdout);
}

/** Keeps R waiting between its batches for as long as `use` runs. */
export async function withBatchInR<Result>(script: string, use: (batch: Batch) => Promise<Result>): Promise<Result> {
  const r = spawn("Rscript", wordsFor(script, "time"), { env, stdio: ["pipe", "pipe", "inherit"] });
  const lines = createInterface({ input: r.stdout })[Symbol.asyncIterator]();
  try {
    return await use(async () => {
      r.stdin.write("\n");
      const line = await lines.next();
      if (line.done) throw new Error(`${script}.R stopped while it was timed.`);
      return Number(line.value);
    });
  } finally {
    r.stdin.end();
  }
}
