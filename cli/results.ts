// Printing and saving the results that more than one command gives.
import { extname } from "node:path";
import { Option } from "commander";
import { quickFormula } from "../calculators/core/quick-formula.ts";
import { designOf } from "../calculators/core/registry.ts";
import { pngOf } from "../reports/drawing/png-file.ts";
import { pictureOf } from "../reports/drawing/svg-file.ts";
import type { Figure } from "../reports/drawing/svg.ts";
import { comparisonFigure } from "../reports/figures/comparison.ts";
import { sensitivityFigure } from "../reports/figures/sensitivity.ts";
import { measuresOf, sensitivityTable } from "../reports/measures.ts";
import { sensitivityText } from "../reports/text/planning.ts";
import { simulationText } from "../reports/text/summaries.ts";
import type { Sensitivity } from "../simulations/planning/grid.ts";
import { InputError, refuse, show } from "../src/study/errors.ts";
import type { Simulation } from "../src/study/results.ts";
import { suggestion } from "../src/study/suggest.ts";
import { toCsv } from "../src/table/csv.ts";
import { writeWhole } from "./files.ts";
import { complain, printResult } from "./output.ts";

export interface OutputFlags {
  readonly json?: boolean;
  readonly csv?: boolean;
  readonly chart?: string;
  readonly show?: string;
}

/** Checked as it is parsed, so that a long run is not lost to a misspelt name. */
export const chartFlag = (what: string): Option =>
  new Option("--chart <file>", `save ${what} as .svg or .png`).argParser((path: string) =>
    /\.(svg|png)$/i.test(path) ? path : refuse("chart", `--chart is ${show(path)}, but must end in .svg or .png.`),
  );

export const csvFlag = (): Option => new Option("--csv", "print every figure of every cell as CSV").conflicts("json");

export const showFlag = (): Option =>
  new Option("--show <figure>", "the column of --csv that the table and the chart show");

/** Of several charts the first goes in chart.svg, and the others in chart-2.svg and so on. */
export async function saveChart(
  path: string | undefined,
  figuresOf: () => Figure | readonly Figure[] | undefined,
): Promise<void> {
  if (path === undefined) return;
  const [figures, ending] = [[figuresOf() ?? []].flat(), extname(path)];
  if (figures.length === 0) refuse("chart", "This result has no chart to save.");
  for (const [index, figure] of figures.entries()) {
    const file = index === 0 ? path : `${path.slice(0, -ending.length)}-${index + 1}${ending}`;
    const picture = pictureOf(figure);
    await writeWhole(file, ending.toLowerCase() === ".png" ? await pngOf(picture) : picture.svg);
    if (figures.length > 1) complain(`${file}: ${figure.title}`);
  }
}

export async function giveSimulation(result: Simulation, flags: OutputFlags): Promise<void> {
  const design = designOf(result.study);
  printResult(result, flags, () => simulationText(design, result, quickFormula(design, result.study)));
  await saveChart(flags.chart, () => comparisonFigure(result));
}

export async function giveGrid(result: Sensitivity, flags: OutputFlags): Promise<void> {
  const design = designOf(result.study);
  if (flags.csv) process.stdout.write(toCsv(sensitivityTable(design, result)));
  else printResult(result, flags, () => sensitivityText(design, result, flags.show));
  if (result.cells.every(({ problems }) => problems))
    throw new InputError({ key: "vary", message: "No cell of the grid has an answer." });
  const known = measuresOf(design, result).map(({ key }) => key);
  if (flags.show !== undefined && !known.includes(flags.show)) {
    refuse("show", `--show is ${show(flags.show)}, which no cell has. ${suggestion(flags.show, known)}`);
  }
  await saveChart(flags.chart, () => sensitivityFigure(design, result, flags.show));
}
