// Shard files on disk.
import { existsSync } from "node:fs";
import { readdir, stat } from "node:fs/promises";
import { join } from "node:path";
import { Option, type Command } from "commander";
import { toCompare } from "../calculators/core/compared.ts";
import { readStudy } from "../calculators/core/read-study.ts";
import { designOf } from "../calculators/core/registry.ts";
import { WorkerPool, withPool } from "../simulations/engine/worker-pool.ts";
import { localWorker } from "../simulations/engine/local-worker.ts";
import { readRunOptions } from "../simulations/engine/options.ts";
import { gridFields } from "../simulations/planning/grid.ts";
import {
  differenceBetween,
  readShard,
  shardText,
  type Shard,
  type ShardedRun,
} from "../simulations/shards/shard-file.ts";
import { runShard, type NamedShard } from "../simulations/shards/shards.ts";
import { InputError, refuse, show } from "../src/study/errors.ts";
import type { Draft } from "../src/study/fields.ts";
import { version } from "../src/study/version.ts";
import { decodeText } from "../src/table/decode.ts";
import { readBytes, readJson, writeWhole } from "./files.ts";
import { runOptionsOf, type RunFlags } from "./flags.ts";
import { complain } from "./output.ts";
import { varyOf, type GridFlags } from "./planning-flags.ts";
import { watched } from "./progress.ts";

export const mostShards = 1000;
const largestShard = 500_000_000;

export interface ShardFlags extends RunFlags, GridFlags {
  readonly compare?: boolean;
  readonly shard?: string;
  readonly output?: string;
  readonly force?: boolean;
}

export const compareFlag = (): Option => new Option("--compare", "run every sensible analysis on the same trials");

export const withShardFlags = (command: Command): Command =>
  command
    .addOption(
      new Option("--shard <i/n>", 'run only the i-th of n parts, for "trialwright merge"').conflicts(["chart", "csv"]),
    )
    .option(
      "--output <file>",
      "the shard's file (default: standard output); a shard that is already there is not run again",
    );

/** The study in a file, with the analyses that --compare asks for. */
export async function studyOf(path: string, { compare }: ShardFlags): Promise<Draft & { design: string }> {
  const study = await readJson<Draft & { design: string }>(path);
  if (!compare) return study;
  const design = designOf(study);
  return { ...study, analyses: toCompare(design, readStudy(design, study)).analyses };
}

export async function shardedRunOf(path: string, flags: ShardFlags): Promise<ShardedRun> {
  const [study, options, vary] = [await studyOf(path, flags), await runOptionsOf(flags), varyOf(flags)];
  const { replicates, seed, generator, data } = readRunOptions(options);
  if (!vary && flags.fixedSize) refuse("fixedSize", "--fixed-size applies only with --vary.");
  if (flags.by === "formula") refuse("by", "Only a simulation runs in shards. Leave out --by or --shard.");
  const grid = vary && readRunOptions({ vary, fixedSize: flags.fixedSize }, gridFields);
  return { study, replicates, seed, generator, data, grid: grid && { vary: grid.vary, fixedSize: grid.fixedSize } };
}

const readShardFile = async (path: string): Promise<Shard> =>
  readShard(decodeText(await readBytes(path, largestShard)).text, path);

/** Whether a file holds this shard, whole. One that holds a different shard is refused, so that it is not overwritten. */
export async function isDone(
  path: string,
  wanted: Pick<Shard, "run" | "shard" | "of">,
  mayReplace = false,
): Promise<boolean> {
  if (!existsSync(path) || !(await stat(path)).isFile()) return false;
  const found = await readShardFile(path).catch((error: unknown) => {
    if (error instanceof InputError) return undefined;
    throw error;
  });
  if (!found) return false;
  const difference =
    differenceBetween(found, { ...wanted, release: version }) ?? (found.shard !== wanted.shard && "number");
  if (difference && mayReplace) return false;
  if (difference)
    refuse(
      "output",
      `The file ${JSON.stringify(path)} holds another shard, which differs in its ${difference}. Remove it, or write elsewhere.`,
    );
  return true;
}

/** Does what --shard asks, and says whether it asked anything. */
export async function ranShard(path: string, flags: ShardFlags): Promise<boolean> {
  const { output, workers } = flags;
  if (flags.shard === undefined)
    return (
      output !== undefined &&
      refuse("output", "--output applies only with --shard. Redirect standard output to save a result.")
    );
  const [shard, of] = /^(\d+)\/(\d+)$/.exec(flags.shard)?.slice(1).map(Number) ?? [];
  if (!(shard >= 1 && shard <= of && of <= mostShards)) {
    refuse(
      "shard",
      `--shard is ${show(flags.shard)}, but must be like 3/20: a part from 1 to n, of at most ${mostShards} parts.`,
    );
  }
  const run = await shardedRunOf(path, flags);
  if (output !== undefined && (await isDone(output, { run, shard, of }, flags.force))) {
    complain(`Shard ${shard} of ${of} is already in ${JSON.stringify(output)}.`);
    return true;
  }
  const content = await watched("trials", ({ onProgress }) =>
    withPool(new WorkerPool(localWorker, { workers }), (pool) => runShard(pool, run, shard, of, onProgress)),
  );
  if (output === undefined) process.stdout.write(await shardText(content));
  else await writeWhole(output, await shardText(content));
  return true;
}

/** A folder stands for the .json files in it. */
export async function readShardFiles(paths: readonly string[]): Promise<NamedShard[]> {
  const files: NamedShard[] = [];
  for (const path of paths) {
    const inside = await readdir(path).catch(() => undefined);
    const names = inside
      ?.filter((name) => /^[^.].*\.json$/s.test(name))
      .sort()
      .map((name) => join(path, name)) ?? [path];
    if (names.length === 0) refuse("shards", `The folder ${JSON.stringify(path)} has no shard files.`);
    for (const name of names) files.push({ name, content: await readShardFile(name) });
  }
  return files;
}
