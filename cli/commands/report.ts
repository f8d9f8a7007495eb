import { extname } from "node:path";
import type { Command } from "commander";
import type { StudyInput } from "../../calculators/core/calculate.ts";
import { report, type ReportOptions } from "../../reports/report/report.ts";
import { extensions, type ReportFormat } from "../../reports/report/options.ts";
import { refuse, show } from "../../src/study/errors.ts";
import { readJson, writeWhole } from "../files.ts";
import { numberFlag, runOptionsOf, withSimulationFlags, type RunFlags } from "../flags.ts";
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
  Pick<
    ReportOptions,
    "format" | "length" | "confirm" | "keepAnalysis" | "sensitivity" | "calibrate" | "compare" | "stress" | "target"
  > & {
    output?: string;
    departures?: string;
    scenarios?: string;
    uncertainty?: string[];
  };

function formatOf({ format, output }: Flags): ReportOptions["format"] {
  if (output === undefined && format === "docx")
    refuse("output", "A Word report needs a file: add --output report.docx.");
  if (format !== undefined || output === undefined) return format ?? "markdown";
  const ending = extname(output).toLowerCase().slice(1).replace(/^htm$/, "html");
  const named = (Object.keys(extensions) as ReportFormat[]).find((name) => extensions[name] === ending);
  return (
    named ??
    refuse("output", `--output is ${show(output)}, but must end in .docx, .html, .md, .tex, .qmd, .bib or .ris.`)
  );
}

export default function addReport(program: Command): void {
  const command = program
    .command("report")
    .description("write the sample-size section, as Word, HTML, Markdown, LaTeX or Quarto")
    .argument("<study>", "the study, as a JSON file")
    .option(
      "--output <file>",
      "a .docx, .html, .md, .tex or .qmd file, or .bib or .ris for the references (default: Markdown on standard output)",
    )
    .option(
      "--format <name>",
      '"docx", "html", "markdown", "latex", "quarto", "bibtex" or "ris" (default: by the name of the file)',
    )
    .option("--length <name>", '"paragraph" for a grant, "section" for a protocol, or "appendix" (the default)')
    .option("--no-confirm", "keep the formula's size, even if simulation contradicts it")
    .option("--keep-analysis", "keep the planned test, even if it loses its level")
    .option("--sensitivity", "add the sensitivity table to a paragraph")
    .option("--no-sensitivity", "leave out the sensitivity table")
    .option("--scenarios <file>", "add a table of these labelled changes to the study")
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
        length: flags.length,
        confirm: flags.confirm,
        keepAnalysis: flags.keepAnalysis,
        sensitivity: flags.sensitivity,
        scenarios: flags.scenarios ? await readJson<ReportOptions["scenarios"]>(flags.scenarios) : undefined,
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
