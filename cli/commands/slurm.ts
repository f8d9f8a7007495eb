import { existsSync } from "node:fs";
import { join } from "node:path";
import { Option, type Command } from "commander";
import { Tasks } from "../../simulations/engine/tasks.ts";
import { checkShardCount, ranges } from "../../simulations/shards/shards.ts";
import { readFields } from "../../src/study/validate.ts";
import { numberFlag, withSimulationFlags } from "../flags.ts";
import { complain } from "../output.ts";
import { withGridFlags } from "../planning-flags.ts";
import { compareFlag, mostShards, shardedRunOf, type ShardFlags } from "../shards.ts";
import { missingShards, writeJobFolder } from "../slurm/job-folder.ts";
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

async function runOnSlurm(path: string, flags: Flags): Promise<void> {
  const { shards: of } = readFields({ shards: shardCount }, { shards: flags.shards });
  const run = await shardedRunOf(path, flags);
  checkShardCount(of, run.replicates);
  // A bad study is refused here, and not by every task after its wait in the queue.
  const { study, data, seed, grid } = run;
  if (grid) new Tasks().grid({ study, data, ...grid });
  else new Tasks().plan({ key: 0, study, data, seed });

  const job = { folder: flags.folder, run, of, workers: flags.workers ?? 1 };
  await writeJobFolder(job, flags);
  const missing = await missingShards(job);
  const result = join(job.folder, "result.json");
  if (!flags.submit) return void process.stdout.write(submissionScript(job, missing, flags));
  if (missing.length > 0 || !existsSync(result)) {
    const array = missing.length > 0 ? submitArray(job, missing, flags) : undefined;
    if (array) complain(`Submitted shards ${ranges(missing)} of ${of} as job ${array}.`);
    const merge = submitMerge(job, array, flags, flags.wait ?? false);
    if (!flags.wait)
      return complain(
        `Job ${merge} will merge them into ${JSON.stringify(result)}. If a task is lost, repeat this command.`,
      );
  }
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
