import type { Command } from "commander";
import { mergeShards } from "../../simulations/shards/shards.ts";
import { refuse } from "../../src/study/errors.ts";
import { jsonFlag } from "../flags.ts";
import { chartFlag, csvFlag, giveGrid, giveSimulation, showFlag, type OutputFlags } from "../results.ts";
import { readShardFiles } from "../shards.ts";

export default function addMerge(program: Command): void {
  program
    .command("merge")
    .description("merge shards into the result that one run would have given")
    .argument("<shards...>", "the shard files, or their folder")
    .addOption(jsonFlag())
    .addOption(csvFlag())
    .addOption(showFlag())
    .addOption(chartFlag("the chart"))
    .action(async (paths: string[], flags: OutputFlags) => {
      const result = mergeShards(await readShardFiles(paths));
      if ("cells" in result) return giveGrid(result, flags);
      if (flags.csv || flags.show !== undefined) refuse("csv", "--csv and --show apply only to the shards of a grid.");
      return giveSimulation(result, flags);
    });
}
