// The planning tools' results as a terminal shows them.
import type { Design } from "../../calculators/core/design.ts";
import { filled } from "../../src/study/gaps.ts";
import type { Assurance } from "../../simulations/planning/assurance.ts";
import type { Calibration } from "../../simulations/planning/calibration.ts";
import type { Sensitivity } from "../../simulations/planning/grid.ts";
import type { InputEstimates } from "../../src/estimators/inputs/keys.ts";
import { quickFormula } from "../../calculators/core/quick-formula.ts";
import type { ConfirmedSize } from "../../simulations/planning/confirmation.ts";
import { confirmationSentence, confirmedNarrative, levelAdvice } from "../confirmation.ts";
import { assuranceSentences } from "../figures/assurance.ts";
import { calibrationFigures, calibrationSentence } from "../figures/calibration.ts";
import { cellNotes, sensitivityFigure } from "../figures/sensitivity.ts";
import type { Stress } from "../../simulations/stress/stress.ts";
import { stressGrid, stressNotes, stressParagraph, stressSentence, truthPhrase } from "../figures/stress.ts";
import { inputsGrid, performanceGrid } from "../grids.ts";
import { blocks, columns, gridText, warningsText, wrapped } from "./layout.ts";
import { usedText } from "./used.ts";

export const calibrationText = (design: Design, result: Calibration): string =>
  blocks(
    design.title,
    columns(calibrationFigures(design, result).map(({ label, value, note = "" }) => [label, value, note])),
    wrapped(calibrationSentence(design, result)),
    `Fresh trials at that size, with Monte Carlo standard errors in brackets\n${gridText(performanceGrid(result.simulation.analyses))}`,
    warningsText(result.warnings),
  );

export function sizeText(design: Design, result: ConfirmedSize): string {
  const { confirmation } = result.details;
  const atSize = quickFormula(design, result.simulation.study);
  const narrative = atSize && confirmedNarrative(design, result, atSize);
  const figures = narrative?.figures ?? calibrationFigures(design, result);
  const fill = (text: string): string => filled(text, result.study.about);
  const advice = levelAdvice(confirmation);
  return blocks(
    `${design.title}: ${confirmation.status} by simulation`,
    columns(figures.map(({ label, value, note = "" }) => [fill(label), value, fill(note)])),
    wrapped(fill(confirmationSentence(design, result))),
    advice && wrapped(advice),
    warningsText(result.warnings.filter(({ code }) => code !== "level-not-held" || !advice)),
    narrative && `For the protocol (fill in the [brackets])\n${wrapped(fill(narrative.paragraph), "  ")}`,
  );
}

export function stressText(design: Design, result: Stress): string {
  const { header, rows } = stressGrid(design, result);
  const run = result.rows.filter(({ problems }) => !problems);
  return blocks(
    `${design.title}: what if the assumptions are wrong? Monte Carlo standard errors are in brackets.`,
    gridText({ header, rows: rows.map(([, ...figures], at) => [run[at].label, ...figures]) }),
    run
      .slice(1)
      .map(({ label, truth }) => wrapped(`${label}: ${truthPhrase(design, result.study, truth)}.`, "  "))
      .join("\n"),
    wrapped(stressSentence(result)),
    stressNotes(design, result)
      .map((note) => wrapped(note))
      .join("\n"),
    warningsText(result.warnings),
    `For the protocol\n${wrapped(stressParagraph(design, result), "  ")}`,
  );
}

export function sensitivityText(design: Design, result: Sensitivity, measure?: string): string {
  const figure = sensitivityFigure(design, result, measure);
  return blocks(
    figure ? `${figure.title}\n${gridText(figure.grid)}` : "No cell has an answer.",
    figure?.caption && wrapped(figure.caption),
    cellNotes(design, result)
      .map((note) => wrapped(note, "- "))
      .join("\n"),
  );
}

export const assuranceText = (design: Design, result: Assurance): string =>
  blocks(design.title, wrapped(assuranceSentences(design, result)), warningsText(result.warnings));

export function inputsText(result: InputEstimates): string {
  const { header, rows } = inputsGrid(result);
  const keys = Object.keys(result.inputs);
  return blocks(
    columns([[...header, "Key"], ...rows.map((row, index) => [...row, keys[index]])]),
    usedText(result.used),
    warningsText(result.warnings),
  );
}
