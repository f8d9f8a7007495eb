import type { Command } from "commander";
import { simulate } from "../../simulations/simulate.ts";
import { runOptionsOf, withRunFlags } from "../flags.ts";
import { watched } from "../progress.ts";
import { chartFlag, giveSimulation, type OutputFlags } from "../results.ts";
import { compareFlag, ranShard, studyOf, withShardFlags, type ShardFlags } from "../shards.ts";

export default function addSimulate(program: Command): void {
  withShardFlags(
    withRunFlags(program.command("simulate"))
      .addOption(compareFlag())
      .addOption(chartFlag("each analysis's type I error and power")),
  )
    .description("generate many trials and analyse each: power, type I error, bias, coverage")
    .argument("<study>", "the study, as a JSON file")
    .action(async (path: string, flags: ShardFlags & OutputFlags) => {
      if (await ranShard(path, flags)) return;
      const [study, options] = [await studyOf(path, flags), await runOptionsOf(flags)];
      await giveSimulation(await watched("trials", (watch) => simulate(study, { ...options, ...watch })), flags);
    });
}
