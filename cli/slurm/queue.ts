// What Slurm says of its limits, and of the jobs that a folder has already submitted.
import { spawnSync } from "node:child_process";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { refuse } from "../../src/study/errors.ts";
import { writeWhole } from "../files.ts";
import type { Job } from "./job-folder.ts";

const record = "jobs.txt";

/** Tasks are numbered from 1, and Slurm's limit is one above the largest number. */
export function checkArraySize({ of }: Job): void {
  const { stdout } = spawnSync("scontrol", ["show", "config"], { encoding: "utf8" });
  const limit = Number(/^MaxArraySize\s*=\s*(\d+)/m.exec(stdout ?? "")?.[1] ?? Infinity);
  if (of >= limit) {
    const allowed = limit > 1 ? `at most ${limit - 1} tasks in an array` : "no job arrays";
    refuse("shards", `--shards is ${of}, but this cluster allows ${allowed} (its MaxArraySize is ${limit}).`);
  }
}

export const recordJobs = ({ folder }: Job, ids: readonly string[]): Promise<void> =>
  writeWhole(join(folder, record), `${ids.join("\n")}\n`);

/** This folder's jobs that are still waiting or running. */
export async function queuedJobs({ folder }: Job): Promise<string[]> {
  const ids = (await readFile(join(folder, record), "utf8").catch(() => "")).match(/\d+/g) ?? [];
  if (ids.length === 0) return [];
  const words = ["--noheader", "--all", "--name=trialwright,trialwright-merge", "--format=%F"];
  const { status, stdout, stderr } = spawnSync("squeue", words, { encoding: "utf8" });
  if (status !== 0) throw new Error(`squeue could not say whether this run's jobs have ended. ${stderr ?? ""}`.trim());
  const queued = stdout.split(/\s+/);
  return ids.filter((id) => queued.includes(id));
}
