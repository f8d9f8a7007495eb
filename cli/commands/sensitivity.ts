import type { Command } from "commander";
import { sensitivity } from "../../simulations/plan.ts";
import { refuse } from "../../src/study/errors.ts";
import { runOptionsOf, withRunFlags } from "../flags.ts";
import { byFlag, varyOf, withGridFlags } from "../planning-flags.ts";
import { watched } from "../progress.ts";
import { chartFlag, csvFlag, giveGrid, showFlag, type OutputFlags } from "../results.ts";
import { compareFlag, ranShard, studyOf, withShardFlags, type ShardFlags } from "../shards.ts";

export default function addSensitivity(program: Command): void {
  const command = withGridFlags(program.command("sensitivity")).addOption(byFlag()).addOption(compareFlag());
  withShardFlags(withRunFlags(command.addOption(showFlag()).addOption(csvFlag()).addOption(chartFlag("the chart"))))
    .description("vary one or two inputs, by formula or by simulation")
    .argument("<study>", "the study, as a JSON file")
    .action(async (path: string, flags: ShardFlags & OutputFlags) => {
      const vary =
        varyOf(flags) ??
        refuse("vary", "--vary is missing. Give an input and its values, such as --vary icc=0.01,0.05.");
      if (await ranShard(path, flags)) return;
      const { by = flags.compare ? "simulation" : undefined, fixedSize } = flags;
      const [study, options] = [await studyOf(path, flags), await runOptionsOf(flags)];
      await giveGrid(
        await watched("steps", (watch) => sensitivity(study, { ...options, ...watch, vary, by, fixedSize })),
        flags,
      );
    });
}
