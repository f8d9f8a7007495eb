// Results as a terminal shows them.
import type { Design } from "../../calculators/core/design.ts";
import { filled } from "../../src/study/gaps.ts";
import { narrativeOf } from "../../calculators/core/evaluate.ts";
import { describesAnalysis } from "../../calculators/core/planned-analysis.ts";
import { formatInput } from "../../src/study/format.ts";
import type { AnalysisResult, Calculation, Simulation } from "../../src/study/results.ts";
import { comparisonFigure, comparisonSentence } from "../figures/comparison.ts";
import { detailRows, estimatesGrid, performanceGrid } from "../grids.ts";
import { verdictOn } from "../verdict.ts";
import { blocks, columns, gridText, warningsText, wrapped } from "./layout.ts";
import { usedText } from "./used.ts";

export function calculationText(design: Design, result: Calculation): string {
  const { figures, remarks, paragraph, workings, tables = [] } = narrativeOf(design, result);
  const fill = (text: string): string => filled(text, result.study.about);
  return blocks(
    design.title,
    columns(figures.map(({ label, value, note = "" }) => [fill(label), value, fill(note)])),
    remarks.map((remark) => wrapped(fill(remark))).join("\n"),
    warningsText(result.warnings),
    ...tables.map(({ title, note, header, rows }) => {
      // A row's name may be long, so it goes last.
      const lines = [header, ...rows].map(([name, ...cells]) => [...cells, name].map(fill));
      return `${title}\n${columns(lines)}\n${wrapped(note, "  ")}`;
    }),
    workings.length > 0 && `Workings\n${columns(workings)}`,
    `For the protocol (fill in the [brackets])\n${wrapped(fill(paragraph), "  ")}`,
  );
}

/** `formula` is the same study's result by formula, if it has one. */
export function simulationText(design: Design, simulation: Simulation, formula?: Calculation): string {
  const { study, replicates, seed, analyses, warnings } = simulation;
  const sizes = design
    .solvable(study)
    .flatMap((key) => (typeof study[key] === "number" ? [`${key} ${formatInput(study[key])}`] : []));
  const causes = Object.entries(analyses).flatMap(([label, { details }]) =>
    Object.entries({ ...(details.failures as object), ...(details.notes as object) }).map(([cause, count]) =>
      wrapped(`${label}, in ${formatInput(count as number)} of the trials: ${cause}`, "  "),
    ),
  );
  const isWide = Object.keys(analyses).join("  ").length > 75;
  const compared = Object.keys(analyses).length > 1 && comparisonFigure(simulation)?.grid;
  const first = Object.keys(analyses).length > 1 ? `${Object.keys(analyses)[0]}: ` : "";
  return blocks(
    `${design.title}: ${sizes.join(", ")}\n${formatInput(replicates)} simulated trials, seed ${seed}. Monte Carlo standard errors are in brackets.`,
    ...(isWide
      ? Object.entries(analyses).map(([label, performance]) => gridText(performanceGrid({ [label]: performance })))
      : [gridText(performanceGrid(analyses))]),
    compared && gridText(compared),
    compared && wrapped(comparisonSentence(simulation)),
    causes.join("\n"),
    wrapped(
      first +
        verdictOn(simulation, describesAnalysis(design, study) ? (formula?.power ?? undefined) : undefined).sentence,
    ),
    warningsText(warnings),
  );
}

export function analysisText(title: string, result: AnalysisResult): string {
  const { estimates, details, warnings } = result;
  const figures = detailRows(details);
  return blocks(
    `${title}\n${usedText(result.used)}`,
    Object.keys(estimates).length > 0 && gridText(estimatesGrid(result)),
    // A method says in `summary` whatever its numbers alone do not, such as a regime's rules.
    Array.isArray(details.summary) && details.summary.map((sentence) => wrapped(String(sentence))).join("\n"),
    figures.length > 0 && `Details\n${columns(figures)}`,
    warningsText(warnings),
  );
}
