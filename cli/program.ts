import { Command, CommanderError } from "commander";
import { InputError } from "../src/study/errors.ts";
import { version } from "../src/study/version.ts";
import { complain } from "./output.ts";
import { guardOutputs } from "./overwrite.ts";

/** Each file in commands/ adds its commands to the program. */
const commands = import.meta.glob<(program: Command) => void>("./commands/*.ts", { eager: true, import: "default" });

const program = new Command("trialwright")
  .description("Size a trial by formula, then check the answer by simulating it.")
  .version(version)
  .addHelpText("after", '\nStart with "trialwright list". A file named - is standard input.')
  .exitOverride();
for (const addTo of Object.values(commands)) addTo(program);
guardOutputs(program);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else {
    complain(error instanceof Error ? error.message : String(error));
    process.exitCode = error instanceof InputError ? 2 : 1;
  }
}
