// Flags that several commands share. Their values are checked by the library, so that messages are the same.
import { extname } from "node:path";
import { Option, type Command } from "commander";
import type { GeneratorName } from "../src/random/generators.ts";
import { refuse, show } from "../src/study/errors.ts";
import { readNumber } from "../src/study/number-text.ts";
import { plainNumber } from "../src/table/columns.ts";
import type { Table } from "../src/table/table.ts";
import { readData, type DataFlags } from "./files.ts";

/** Text that is no number is passed on as it is, to be refused by name. */
export function numberFlag(flags: string, description: string): Option {
  const option = new Option(flags, description);
  return option.argParser((text: string) => {
    if (/^[1-9]\d{0,2}\.000$/.test(text)) {
      const readings = `${parseInt(text)} or ${text.replace(".", "")}`;
      refuse(option.name(), `${option.long} is ${text}, which could mean ${readings}. Write the one that you mean.`);
    }
    return readNumber(text, true) ?? text;
  });
}

export const seedFlag = (): Option =>
  new Option("--seed <seed>", "the random seed, a number or text (default: 1)").argParser((text: string) =>
    plainNumber.test(text) ? Number(text) : text,
  );

export const generatorFlag = (): Option =>
  new Option("--generator <name>", 'the generator of the outcomes: "sfc32" (the default), "alea" or "tychei"');

export const jsonFlag = (): Option => new Option("--json", "print the result as JSON");

export function withDataFlags(
  command: Command,
  data = new Option("--data <file>", "pilot data, for a design that is sized on it"),
): Command {
  return command
    .addOption(data)
    .option("--sheet <name>", "the workbook's sheet that holds the data")
    .option("--decimal <mark>", '"point" or "comma", where the data leave it open')
    .option("--encoding <name>", "the code page of data that are not Unicode")
    .option(
      "--missing <codes>",
      "codes for a missing value, as -99,999, or age=99 for one column",
      (codes: string, earlier?: string) => (earlier ? `${earlier};${codes}` : codes).replaceAll(",", ";"),
    );
}

export interface RunFlags extends DataFlags {
  readonly replicates?: number;
  readonly seed?: number | string;
  readonly generator?: GeneratorName;
  readonly workers?: number;
  readonly json?: boolean;
}

export const withRunFlags = (command: Command): Command => withSimulationFlags(command).addOption(jsonFlag());

export const withSimulationFlags = (command: Command): Command =>
  withDataFlags(
    command
      .addOption(numberFlag("--replicates <number>", "trials with the effect, and as many without (default: 2000)"))
      .addOption(seedFlag())
      .addOption(generatorFlag())
      .addOption(numberFlag("--workers <number>", "the most threads to use (default: the cores, up to 16)")),
  );

/** The options that everything which simulates takes. */
export async function runOptionsOf(
  flags: RunFlags,
): Promise<Pick<RunFlags, "replicates" | "seed" | "generator" | "workers"> & { data?: Table }> {
  const { replicates, seed, generator, workers } = flags;
  return { replicates, seed, generator, workers, data: await readData(flags) };
}

const formats = new Map<string, "docx" | "html" | "markdown">([
  [".docx", "docx"],
  [".html", "html"],
  [".htm", "html"],
  [".md", "markdown"],
]);

export const formatOfFile = (path: string): "docx" | "html" | "markdown" =>
  formats.get(extname(path).toLowerCase()) ??
  refuse("output", `--output is ${show(path)}, but must end in .docx, .html or .md.`);
