import { Option, type Command } from "commander";
import { loadMethodFigures } from "../../reports/figures/catalogue.ts";
import { analysisText } from "../../reports/text/summaries.ts";
import { analyze, readDataAnalysis } from "../../src/estimators/analyze.ts";
import type { Analysis } from "../../src/study/results.ts";
import { ensured } from "../../src/study/validate.ts";
import { readData, readJson, type DataFlags } from "../files.ts";
import { jsonFlag, withDataFlags } from "../flags.ts";
import { printResult } from "../output.ts";
import { watched } from "../progress.ts";
import { chartFlag, saveChart, type OutputFlags } from "../results.ts";

export default function addAnalyze(program: Command): void {
  const data = new Option("--data <file>", "the trial's data, as CSV, TSV or xlsx").makeOptionMandatory();
  withDataFlags(program.command("analyze").alias("analyse").addOption(jsonFlag()), data)
    .description("run an analysis on a trial's data")
    .argument("<analysis>", "the analysis, as a JSON file")
    .addOption(chartFlag("the method's charts, numbered after the first,"))
    .action(async (path: string, flags: DataFlags & OutputFlags) => {
      const analysis = await readJson<Analysis>(path);
      const { estimator } = readDataAnalysis(analysis);
      const table = ensured(await readData(flags));
      const result = watched("steps", (watch) => analyze(analysis, table, watch));
      printResult(result, flags, () => analysisText(estimator.title, result));
      const figuresOf = await loadMethodFigures(estimator.id);
      await saveChart(flags.chart, () => figuresOf(result));
    });
}
