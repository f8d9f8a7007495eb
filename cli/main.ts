import { Command, CommanderError } from "commander";
import { InputError } from "../src/study/errors.ts";
import { version } from "../src/study/version.ts";
import { complain } from "./output.ts";
import { Interruption } from "./progress.ts";

/** Each file in commands/ adds its commands to the program. */
const commands = import.meta.glob<(program: Command) => void>("./commands/*.ts", { eager: true, import: "default" });

const program = new Command("trialwright")
  .description("Size a trial by formula, then check the answer by simulating it.")
  .version(version)
  .addHelpText("after", '\nStart with "trialwright list". A file named - is standard input.')
  .exitOverride();
for (const addTo of Object.values(commands)) addTo(program);

// A reader such as `head` may close the pipe early, which is no fault.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") complain(`Cannot write the output: ${error.message}`);
  process.exit(error.code === "EPIPE" ? 0 : 1);
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else {
    complain(error instanceof Error ? error.message : String(error));
    process.exitCode = error instanceof InputError ? 2 : error instanceof Interruption ? 130 : 1;
  }
}
