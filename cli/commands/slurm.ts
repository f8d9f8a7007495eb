import { existsSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { Option, type Command } from "commander";
import { Tasks } from "../../simulations/engine/tasks.ts";
import { checkShardCount, ranges } from "../../simulations/shards/shards.ts";
import { readFields } from "../../src/study/validate.ts";
import { numberFlag, withSimulationFlags } from "../flags.ts";
import { complain } from "../output.ts";
import { withGridFlags } from "../planning-flags.ts";
import { compareFlag, mostShards, shardedRunOf, type ShardFlags } from "../shards.ts";
import { clearJobFolder, hasRun, missingShards, writeJobFolder, type Job } from "../slurm/job-folder.ts";
import { checkArraySize, queuedJobs, recordJobs } from "../slurm/queue.ts";
import { submissionScript, submitArray, submitMerge, type Resources } from "../slurm/submit.ts";

type Flags = ShardFlags & Resources & { shards?: number; folder: string; submit: boolean; wait?: boolean };

const shardCount = {
  kind: "number",
  whole: true,
  min: 1,
  max: mostShards,
  required: true,
  label: "Shards",
  help: "",
} as const;

/** Gives the number of the merging job. */
async function submit(job: Job, missing: readonly number[], flags: Flags, isNew: boolean): Promise<string> {
  const ids: string[] = [];
  try {
    if (missing.length > 0) ids.push(submitArray(job, missing, flags));
  } catch (error) {
    if (isNew) await clearJobFolder(job);
    throw error;
  }
  if (ids.length > 0) complain(`Submitted shards ${ranges(missing)} of ${job.of} as job ${ids[0]}.`);
  await recordJobs(job, ids);
  const merge = submitMerge(job, ids[0], flags);
  await recordJobs(job, [...ids, merge]);
  return merge;
}

async function runOnSlurm(path: string, flags: Flags): Promise<void> {
  const { shards: of } = readFields({ shards: shardCount }, { shards: flags.shards });
  const run = await shardedRunOf(path, flags);
  checkShardCount(of, run.replicates);
  // A bad study is refused here, and not by every task after its wait in the queue.
  const { study, data, seed, grid } = run;
  if (grid) new Tasks().grid({ study, data, ...grid });
  else new Tasks().plan({ key: 0, study, data, seed });

  const job = { folder: flags.folder, run, of, workers: flags.workers ?? 1 };
  const isNew = !hasRun(job);
  if (flags.submit && isNew) checkArraySize(job);
  await writeJobFolder(job, flags);
  const result = join(job.folder, "result.json");
  if (!flags.submit) return void process.stdout.write(submissionScript(job, await missingShards(job), flags));
  const queued = await queuedJobs(job);
  const missing = await missingShards(job);
  if (queued.length > 0) {
    complain(`This run is still in the queue, as job ${queued.join(" and ")}. Nothing more was submitted.`);
    if (!flags.wait) return;
  } else if (missing.length > 0 || !existsSync(result)) {
    const merge = await submit(job, missing, flags, isNew);
    if (!flags.wait)
      return complain(
        `Job ${merge} will merge them into ${JSON.stringify(result)}. If a task is lost, repeat this command.`,
      );
  }
  for (let pause = 500; (await queuedJobs(job)).length > 0; pause = Math.min(1.2 * pause, 30_000))
    await setTimeout(pause);
  const lost = await missingShards(job);
  if (lost.length > 0)
    throw new Error(
      `These shards did not finish: ${ranges(lost)}. Their logs are in ${JSON.stringify(join(job.folder, "logs"))}. Repeat this command to run only those.`,
    );
  if (!existsSync(result))
    throw new Error(`The merge failed. See ${JSON.stringify(join(job.folder, "logs", "merge.log"))}.`);
  complain(`The result is in ${JSON.stringify(result)}.`);
}

export default function addSlurm(program: Command): void {
  const command = program
    .command("slurm")
    .description("run a simulation or a simulated grid as a Slurm job array, and merge it")
    .argument("<study>", "the study, as a JSON file")
    .addOption(numberFlag("--shards <number>", `the number of array tasks, up to ${mostShards}`))
    .requiredOption("--folder <path>", "where the scripts, logs, shards and result go; the nodes must see it");
  withSimulationFlags(withGridFlags(command).addOption(compareFlag()))
    .option("--partition <name>", "passed to sbatch")
    .option("--account <name>", "passed to sbatch")
    .option("--time <limit>", "passed to sbatch, for each task")
    .option("--memory <size>", "passed to sbatch as --mem, for each task")
    .addOption(new Option("--wait", "return when the merge has ended"))
    .option("--no-submit", "write the folder, and print the sbatch commands to run in it")
    .addHelpText("after", "\nEach task asks for --workers cores, which is 1 unless given.")
    .action(runOnSlurm);
}
