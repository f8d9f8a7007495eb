import { spawnSync } from "node:child_process";
import { Runner } from "../simulations/engine/runner.ts";
import { emptyTallies } from "../simulations/engine/tally.ts";
import { jobFor } from "../simulations/engine/tasks.ts";
import { analyze } from "../src/estimators/analyze.ts";
import { toCsv } from "../src/table/csv.ts";
import type { ReplicateCase } from "./case.ts";
import { floorOf } from "./floor.ts";
import { profileOf } from "./profile.ts";
import { timeOf } from "./timing.ts";

/** Times are in milliseconds. */
export interface ReplicateTimes {
  readonly ours: number;
  readonly floor: number;
  readonly profile: string;
  readonly rival?: number;
  /** Why R did not run. */
  readonly absence?: string;
}

const oneThread = { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };

/** The number that the harness prints, or why it could not run. A missing R or package is no fault. */
function runR(script: string, task: "estimate" | "time", input = ""): number | string {
  const run = spawnSync("Rscript", ["bench/r/harness.R", `bench/r/${script}.R`, task], {
    input,
    encoding: "utf8",
    env: oneThread,
  });
  if (run.error && run.status === null) return "R is not installed";
  const missing = /there is no package called .(\w+)/.exec(run.stderr);
  if (missing) return `R lacks ${missing[1]}`;
  if (run.status !== 0) throw new Error(`${script}.R failed: ${run.stderr}`);
  return Number(run.stdout);
}

export async function timeReplicate({
  name,
  study,
  data,
  r,
  baseline,
  estimate,
  tolerance = 1e-5,
}: ReplicateCase): Promise<ReplicateTimes> {
  const runner = new Runner(jobFor({ study, data: data?.() }, 1));
  const shared = runner.table(0);
  const theirs = r ? runR(r.script, "estimate", toCsv(shared)) : baseline?.fit(shared);
  if (typeof theirs === "number") {
    const own = estimate?.(shared) ?? analyze(runner.plan.analyses[0].analysis, shared).estimates.effect.estimate;
    if (!(Math.abs(own - theirs) <= tolerance * (1 + Math.abs(own)))) {
      throw new Error(`${name}: our estimate is ${own} and the rival's ${theirs}, so they do not fit the same model.`);
    }
  }

  const tallies = emptyTallies(runner.plan.analyses.length);
  // A run of 2,000 replicates is mostly optimised code, which takes the engine a second or so to reach.
  timeOf((replicate) => runner.runTrial(replicate, "effect", tallies), 250);
  const ours = timeOf((replicate) => runner.runTrial(replicate, "effect", tallies));
  const profile = await profileOf((replicate) => runner.runTrial(replicate, "effect", tallies));
  const rival =
    r && typeof theirs === "number"
      ? runR(r.script, "time")
      : baseline && timeOf((replicate) => baseline.fit(runner.table(replicate)));
  return {
    ours,
    profile,
    floor: floorOf(() => runner.runTrial(0, "effect", tallies)),
    rival: typeof rival === "number" ? rival : undefined,
    absence: typeof theirs === "string" ? theirs : undefined,
  };
}
