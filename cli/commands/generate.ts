import type { Command } from "commander";
import type { StudyInput } from "../../calculators/core/calculate.ts";
import { generate } from "../../simulations/generate.ts";
import { toCsv } from "../../src/table/csv.ts";
import { readData, readJson, type DataFlags } from "../files.ts";
import { seedFlag, withDataFlags } from "../flags.ts";

export default function addGenerate(program: Command): void {
  withDataFlags(program.command("generate").addOption(seedFlag()))
    .description("print one generated trial as CSV")
    .argument("<study>", "the study, as a JSON file")
    .action(async (path: string, flags: DataFlags & { seed?: number }) => {
      const table = generate(await readJson<StudyInput>(path), { seed: flags.seed, data: await readData(flags) });
      process.stdout.write(toCsv(table));
    });
}
