import type { Command } from "commander";
import type { StudyInput } from "../../calculators/core/calculate.ts";
import { generate } from "../../simulations/generate.ts";
import { toCsv } from "../../src/table/csv.ts";
import { readData, readJson } from "../files.ts";
import { generatorFlag, seedFlag, withDataFlags, type RunFlags } from "../flags.ts";

export default function addGenerate(program: Command): void {
  withDataFlags(program.command("generate").addOption(seedFlag()).addOption(generatorFlag()))
    .description("print one generated trial as CSV")
    .argument("<study>", "the study, as a JSON file")
    .action(async (path: string, flags: RunFlags) => {
      const { seed, generator } = flags;
      const table = generate(await readJson<StudyInput>(path), { seed, generator, data: await readData(flags) });
      process.stdout.write(toCsv(table));
    });
}
