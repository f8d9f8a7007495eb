// The folder that holds one run on Slurm. Its scripts name files relative to it, so its own path may hold anything.
import { existsSync, realpathSync } from "node:fs";
import { mkdir, readdir, rm } from "node:fs/promises";
import { join, resolve } from "node:path";
import { varyFlags } from "../../reports/report/reproduce.ts";
import { shellLine } from "../../reports/shell.ts";
import { differenceBetween, type Shard, type ShardedRun } from "../../simulations/shards/shard-file.ts";
import { refuse } from "../../src/study/errors.ts";
import { parseJson } from "../../src/study/json.ts";
import { version } from "../../src/study/version.ts";
import { tableLimits } from "../../src/table/table.ts";
import { readBytes, writeWhole, type DataFlags } from "../files.ts";
import { isDone } from "../shards.ts";

export interface Job {
  readonly folder: string;
  readonly run: ShardedRun;
  readonly of: number;
  readonly workers: number;
}

const record = "run.json";

/** Slurm reads % and \ in a log's whole path as patterns, so in such a folder the scripts open their own logs. */
export const keepsOwnLogs = ({ folder }: Job): boolean =>
  /[%\\]/.test(existsSync(folder) ? realpathSync(folder) : resolve(folder));

export const hasRun = ({ folder }: Job): boolean => existsSync(join(folder, record));

/** Empties a folder whose first submission was refused, so that the run may be tried there with other settings. */
export async function clearJobFolder({ folder }: Job): Promise<void> {
  for (const name of [record, "study.json", "pilot", "task.sh", "merge.sh", "logs", "shards"])
    await rm(join(folder, name), { recursive: true, force: true });
}

async function checkFolder({ folder, run, of }: Job): Promise<void> {
  const name = `The folder ${JSON.stringify(folder)}`;
  if (!existsSync(join(folder, record))) {
    if ((await readdir(folder).catch(() => [])).length > 0)
      refuse("folder", `${name} holds other files. Name a new or empty one.`);
    return;
  }
  const text = new TextDecoder().decode(await readBytes(join(folder, record), 5 * tableLimits.bytes));
  const earlier = parseJson(text, `${name} has a ${record} that`) as Partial<Shard> | null;
  const difference = earlier?.run ? differenceBetween(earlier as Shard, { release: version, run, of }) : record;
  if (difference)
    refuse(
      "folder",
      `${name} holds another run, which differs in its ${difference}. Name a new folder, or repeat that run's command to resume it.`,
    );
}

export async function writeJobFolder(job: Job, { data, sheet, decimal, encoding, missing }: DataFlags): Promise<void> {
  const { folder, run, of, workers } = job;
  if (data === "-") refuse("data", "--data must name a file, which the job's folder will keep a copy of.");
  await checkFolder(job);
  const write = (name: string, content: string | Uint8Array): Promise<void> => writeWhole(join(folder, name), content);
  await write(record, JSON.stringify({ release: version, of, run }));
  for (const name of ["logs", "shards"]) await mkdir(join(folder, name), { recursive: true });
  await write("study.json", `${JSON.stringify(run.study, null, 2)}\n`);
  if (data !== undefined) await write("pilot", await readBytes(data, tableLimits.bytes));

  const logTo = (name: string): string => (keepsOwnLogs(job) ? `exec > "logs/${name}.log" 2>&1\n` : "");
  const command = [process.execPath, realpathSync(process.argv[1])];
  const options = {
    replicates: run.replicates,
    seed: run.seed,
    generator: run.generator,
    workers,
    data: data && "pilot",
    sheet,
    decimal,
    encoding,
    missing,
  };
  const task = shellLine([
    ...command,
    run.grid ? "sensitivity" : "simulate",
    "study.json",
    ...varyFlags(run.grid?.vary ?? {}),
    ...(run.grid?.fixedSize ? ["--fixed-size"] : []),
    ...Object.entries(options).flatMap(([flag, value]) => (value === undefined ? [] : `--${flag}=${value}`)),
  ]);
  await write(
    "task.sh",
    `#!/bin/sh\n${logTo("$SLURM_ARRAY_TASK_ID")}exec ${task} --force --shard "$SLURM_ARRAY_TASK_ID/${of}" --output "shards/$SLURM_ARRAY_TASK_ID.json"\n`,
  );
  await write(
    "merge.sh",
    `#!/bin/sh\n${logTo("merge")}set -e\n${shellLine(command)} merge shards --json > "result.$$.part" || { rm -f "result.$$.part"; exit 1; }\nmv "result.$$.part" result.json\n`,
  );
}

export async function missingShards({ folder, run, of }: Job): Promise<number[]> {
  const missing = [];
  for (let shard = 1; shard <= of; shard++) {
    if (!(await isDone(join(folder, "shards", `${shard}.json`), { run, shard, of }))) missing.push(shard);
  }
  return missing;
}
