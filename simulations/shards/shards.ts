// A run in parts. Replicate r depends on the seed and r alone, and tallies are exact, so the parts merge to the
// bytes of the whole.
import { InputError, refuse } from "../../src/study/errors.ts";
import { formatInput } from "../../src/study/format.ts";
import { plain, type Simulation } from "../../src/study/results.ts";
import { ensured } from "../../src/study/validate.ts";
import { version } from "../../src/study/version.ts";
import type { WorkerPool } from "../engine/worker-pool.ts";
import type { RunOptions } from "../engine/options.ts";
import { Run } from "../engine/run.ts";
import { Runner } from "../engine/runner.ts";
import { summarise } from "../engine/summary.ts";
import { jobFor } from "../engine/tasks.ts";
import { emptyTallies, mergeTallies } from "../engine/tally.ts";
import type { GridCell, Sensitivity } from "../planning/grid.ts";
import { eachCell } from "../planning/sensitivity.ts";
import { differenceBetween, type Shard, type ShardedRun } from "./shard-file.ts";

export function checkShardCount(of: number, replicates: number): void {
  if (of > replicates)
    refuse("shard", `${formatInput(replicates)} replicates cannot be split into ${formatInput(of)} shards. Use fewer.`);
}

/** Each shard takes its share of the replicates of every cell, so that all shards take about as long. */
export async function runShard(
  pool: WorkerPool,
  run: ShardedRun,
  shard: number,
  of: number,
  onProgress?: RunOptions["onProgress"],
): Promise<Shard> {
  const { study, replicates, seed, generator, data, grid } = run;
  checkShardCount(of, replicates);
  const range = [Math.floor((replicates * (shard - 1)) / of), Math.floor((replicates * shard) / of)] as const;
  const checked = grid && (await pool.call("grid", { study, data, ...grid }));
  const keep = ({ plan, tallies }: Run): Pick<Shard["cells"][number], "study" | "tallies"> => ({
    study: plan.job.study,
    tallies,
  });
  const options = { replicates, seed, generator, data, onProgress, vary: {}, ...grid };
  const cells = await eachCell(pool, checked?.base ?? study, options, range, keep);
  if (!grid && cells[0].problems) throw new InputError(cells[0].problems);
  return { release: version, run, shard, of, gridStudy: checked?.study, cells };
}

/** Such as "1-3,7". */
export function ranges(numbers: readonly number[]): string {
  const starts = numbers.filter((number, at) => numbers[at - 1] !== number - 1);
  const ends = numbers.filter((number, at) => numbers[at + 1] !== number + 1);
  return starts.map((start, at) => (start === ends[at] ? start : `${start}-${ends[at]}`)).join(",");
}

export interface NamedShard {
  readonly name: string;
  readonly content: Shard;
}

function inOrder(files: readonly NamedShard[]): Shard[] {
  const [first] = files;
  const found = new Map<number, NamedShard>();
  const problems: string[] = [];
  for (const file of files) {
    const { shard } = file.content;
    const [difference, twin] = [differenceBetween(first.content, file.content), found.get(shard)];
    const both = (other: NamedShard): string =>
      `The files ${JSON.stringify(other.name)} and ${JSON.stringify(file.name)}`;
    if (difference) problems.push(`${both(first)} are from different runs: they differ in their ${difference}.`);
    else if (twin) problems.push(`${both(twin)} are both shard ${shard}. Leave one out.`);
    else found.set(shard, file);
  }
  const wanted = Array.from({ length: first.content.of }, (_, index) => index + 1);
  const missing = wanted.filter((shard) => !found.has(shard));
  if (problems.length === 0 && missing.length > 0) {
    problems.push(
      `Of ${wanted.length} shards, ${missing.length === 1 ? "this one is" : "these are"} missing: ${ranges(missing)}.`,
    );
  }
  if (problems.length > 0) throw new InputError(problems.slice(0, 10).map((message) => ({ message })));
  return wanted.map((shard) => ensured(found.get(shard)).content);
}

/** What `simulate`, or `sensitivity` by simulation, would have given in one run. */
export function mergeShards(files: readonly NamedShard[]): Simulation | Sensitivity {
  const shards = inOrder(files);
  const [{ run, gridStudy }] = shards;
  const cells = shards[0].cells.map(({ inputs, study, tallies }, at): GridCell => {
    const parts = shards.map((shard) => shard.cells[at]);
    const problems = parts.find((part) => part.problems)?.problems;
    if (problems) return { inputs, problems };
    const total = emptyTallies(ensured(tallies).length);
    for (const part of parts) mergeTallies(total, ensured(part.tallies));
    // An earlier release's study is brought to the present format.
    const read = jobFor({ study: ensured(study), data: run.data }, run.seed);
    // This release's keeps its keys in their order, so that the bytes are those of one run.
    const inOrder = study?.version === read.study.version ? { ...study, ...read.study } : read.study;
    const job = { ...read, study: inOrder, generator: run.generator };
    return { inputs, simulation: summarise(new Runner(job), total) };
  });
  if (!run.grid) return ensured(cells[0].simulation);
  return plain({
    study: ensured(gridStudy),
    by: "simulation",
    fixedSize: run.grid.fixedSize,
    vary: run.grid.vary,
    cells,
  });
}
