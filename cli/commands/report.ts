import type { Command } from "commander";
import type { StudyInput } from "../../calculators/core/calculate.ts";
import { report, type ReportOptions } from "../../reports/report/report.ts";
import { refuse } from "../../src/study/errors.ts";
import { readJson, writeWhole } from "../files.ts";
import { formatOfFile, numberFlag, runOptionsOf, withSimulationFlags, type RunFlags } from "../flags.ts";
import {
  byFlag,
  learningCurveOf,
  uncertaintyFlag,
  uncertaintyOf,
  varyOf,
  withCurveFlags,
  withGridFlags,
  type CurveFlags,
  type GridFlags,
} from "../planning-flags.ts";
import { watched } from "../progress.ts";
import { compareFlag } from "../shards.ts";

type Flags = RunFlags &
  GridFlags &
  CurveFlags &
  Pick<ReportOptions, "format" | "calibrate" | "compare" | "stress" | "target"> & {
    output?: string;
    departures?: string;
    uncertainty?: string[];
  };

function formatOf({ format, output }: Flags): ReportOptions["format"] {
  if (output === undefined && format === "docx")
    refuse("output", "A Word report needs a file: add --output report.docx.");
  if (format !== undefined || output === undefined) return format ?? "markdown";
  return formatOfFile(output);
}

export default function addReport(program: Command): void {
  const command = program
    .command("report")
    .description("write the sample-size section, as Word, HTML or Markdown")
    .argument("<study>", "the study, as a JSON file")
    .option("--output <file>", "a .docx, .html or .md file (default: Markdown on standard output)")
    .option("--format <name>", '"docx", "html" or "markdown" (default: by the name of the file)')
    .option("--calibrate", "report the size found by simulation")
    .option("--stress", "add the stress test")
    .option("--departures <file>", "the stress test's departures, in place of the standard ones")
    .addOption(compareFlag());
  withSimulationFlags(withGridFlags(withCurveFlags(command)).addOption(byFlag()).addOption(uncertaintyFlag()))
    .addOption(numberFlag("--target <number>", "the assurance to size for, with --uncertainty"))
    .action(async (path: string, flags: Flags) => {
      const { calibrate, compare, by, fixedSize, target, output } = flags;
      const own = {
        format: formatOf(flags),
        stress: flags.stress,
        departures: flags.departures ? await readJson<ReportOptions["departures"]>(flags.departures) : undefined,
        vary: varyOf(flags),
        uncertainty: uncertaintyOf(flags.uncertainty),
        learningCurve: learningCurveOf(flags),
      };
      const [study, options] = [await readJson<StudyInput>(path), await runOptionsOf(flags)];
      const content = await watched("steps", (watch) =>
        report(study, { ...options, ...watch, ...own, calibrate, compare, by, fixedSize, target }),
      );
      if (output === undefined) process.stdout.write(content);
      else await writeWhole(output, content);
    });
}
