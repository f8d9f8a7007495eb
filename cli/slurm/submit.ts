import { spawnSync } from "node:child_process";
import { shellLine } from "../../reports/shell.ts";
import { ranges } from "../../simulations/shards/shards.ts";
import { keepsOwnLogs, type Job } from "./job-folder.ts";

export interface Resources {
  readonly partition?: string;
  readonly account?: string;
  readonly time?: string;
  readonly memory?: string;
}

const resourceWords = ({ partition, account, time, memory }: Resources): string[] =>
  Object.entries({ partition, account, time, mem: memory }).flatMap(([name, value]) =>
    value === undefined ? [] : `--${name}=${value}`,
  );

const logWord = (job: Job, name: string): string => `--output=${keepsOwnLogs(job) ? "/dev/null" : `logs/${name}.log`}`;

const arrayWords = (job: Job, missing: readonly number[], resources: Resources): string[] => [
  "--parsable",
  "--job-name=trialwright",
  `--array=${ranges(missing)}`,
  `--cpus-per-task=${job.workers}`,
  logWord(job, "%a"),
  ...resourceWords(resources),
  "task.sh",
];

const mergeWords = (job: Job, resources: Resources): string[] => [
  "--parsable",
  "--job-name=trialwright-merge",
  logWord(job, "merge"),
  ...resourceWords(resources),
  "merge.sh",
];

/** The merge runs however the array ends, so that a lost shard is named in its log and no job is left waiting. */
const after = "--dependency=afterany:";

/** What `submit` would do, for a user to run in the job's folder. */
export function submissionScript(job: Job, missing: readonly number[], resources: Resources): string {
  const merge = shellLine(mergeWords(job, resources));
  if (missing.length === 0) return `sbatch ${merge}\n`;
  return `array=$(sbatch ${shellLine(arrayWords(job, missing, resources))})\nsbatch "${after}\${array%%;*}" ${merge}\n`;
}

function sbatch(folder: string, words: readonly string[]): string {
  const { error, stdout, stderr } = spawnSync("sbatch", words, { cwd: folder, encoding: "utf8" });
  if (error) throw new Error("sbatch could not be run. Run this where Slurm is installed, or add --no-submit.");
  const [id] = /^\d+/m.exec(stdout) ?? [];
  if (id === undefined) throw new Error(`Slurm refused the job: ${stderr.trim()}`);
  return id;
}

export const submitArray = (job: Job, missing: readonly number[], resources: Resources): string =>
  sbatch(job.folder, arrayWords(job, missing, resources));

export const submitMerge = (job: Job, array: string | undefined, resources: Resources): string =>
  sbatch(job.folder, [...(array ? [after + array] : []), ...mergeWords(job, resources)]);
