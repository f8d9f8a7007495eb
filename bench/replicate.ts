import { Runner } from "../simulations/engine/runner.ts";
import { emptyTallies } from "../simulations/engine/tally.ts";
import { jobFor } from "../simulations/engine/tasks.ts";
import { analyze } from "../src/estimators/analyze.ts";
import { toCsv } from "../src/table/csv.ts";
import type { ReplicateCase } from "./case.ts";
import { floorOf } from "./floor.ts";
import { profileOf } from "./profile.ts";
import { estimateInR, withBatchInR } from "./rival.ts";
import { batchOf, timeOf, timesInTurn } from "./timing.ts";

/** Times are in milliseconds. */
export interface ReplicateTimes {
  readonly ours: number;
  /** At the speed that the machine had while `ours` was timed. */
  readonly floor: number;
  readonly profile: string;
  readonly rival?: number;
  /** Why R did not run. */
  readonly absence?: string;
}

export async function timeReplicate({
  name,
  study,
  byRows,
  data,
  r,
  baseline,
  estimate,
  tolerance = 1e-5,
}: ReplicateCase): Promise<ReplicateTimes> {
  const runner = new Runner({ ...jobFor({ study, data: data?.() }, 1), byRows });
  const shared = runner.table(0);
  const theirs = r ? estimateInR(r.script, toCsv(shared)) : baseline?.fit(shared);
  if (typeof theirs === "number") {
    const own = estimate?.(shared) ?? analyze(runner.plan.analyses[0].analysis, shared).estimates.effect.estimate;
    if (!(Math.abs(own - theirs) <= tolerance * (1 + Math.abs(own)))) {
      throw new Error(`${name}: our estimate is ${own} and the rival's ${theirs}, so they do not fit the same model.`);
    }
  }

  const tallies = emptyTallies(runner.plan.analyses.length);
  const runTrial = (replicate: number): unknown => runner.runTrial(replicate, "effect", tallies);
  // A run of 2,000 replicates is mostly optimised code, which takes the engine a second or so to reach.
  timeOf(runTrial, 250);
  const batch = batchOf(runTrial);
  const plain = baseline ? [batchOf((replicate) => baseline.fit(runner.table(replicate)))] : [];
  const [ours, rival] =
    r && typeof theirs === "number"
      ? await withBatchInR(r.script, (inR) => timesInTurn([batch, inR]))
      : await timesInTurn([batch, ...plain]);
  const profile = await profileOf(runTrial);
  // Last, since recording the draws disturbs the compiled code.
  const drawOnly = floorOf(() => runTrial(0));
  const [beside, floor] = await timesInTurn([batchOf(runTrial, 25), batchOf(drawOnly, 25)]);
  return {
    ours,
    profile,
    floor: (floor * ours) / beside,
    rival,
    absence: typeof theirs === "string" ? theirs : undefined,
  };
}
