// What a sample-size report says, in order.
import type { Design } from "../../calculators/core/design.ts";
import { narrativeOf } from "../../calculators/core/evaluate.ts";
import { effectKeys } from "../../calculators/core/sizes.ts";
import { software } from "../../calculators/shared/wording.ts";
import type { Sensitivity } from "../../simulations/planning/grid.ts";
import { formatInput } from "../../src/study/format.ts";
import type { Warning } from "../../src/study/results.ts";
import type { Figure, Grid } from "../drawing/svg.ts";
import { assuranceFigure, assuranceSentences } from "../figures/assurance.ts";
import { calibrationFigure, calibrationFigures, calibrationSentence } from "../figures/calibration.ts";
import { comparisonFigure, comparisonSentence } from "../figures/comparison.ts";
import { cellNotes, sensitivityFigure } from "../figures/sensitivity.ts";
import { performanceGrid } from "../grids.ts";
import { learningMeasures } from "../measures.ts";
import { inSentence, valueText } from "../values.ts";
import { simulatedFigures, simulatedGoals, verdictOn } from "../verdict.ts";
import { worded } from "../worded.ts";
import { ademp } from "./ademp.ts";
import { stressFigure, stressNotes, stressParagraph, stressSentence, truthPhrase } from "../figures/stress.ts";
import type { Block } from "./document.ts";
import type { Evidence } from "./evidence.ts";
import { reproducingCommand, studyText } from "./reproduce.ts";

const heading = (text: string): Block => ({ kind: "heading", text });
const paragraph = (text: string): Block => ({ kind: "paragraph", text });
const list = (items: readonly string[]): Block[] => (items.length > 0 ? [{ kind: "list", items }] : []);
const table = (caption: string, grid: Grid, isProse = false): Block => ({ kind: "table", caption, grid, isProse });

const drawn = (figure: Figure | undefined): Block[] =>
  figure ? [{ kind: "figure", figure, caption: `${figure.title}. ${figure.caption}`.trim() }] : [];

const remarks = ({ design }: Evidence, notes: readonly (Warning | string)[]): Block[] =>
  list([...new Set(notes.map((note) => worded(design, typeof note === "string" ? note : note.message)))]);

function answer(evidence: Evidence): Block[] {
  const { design, formula, calibration, simulation, promised } = evidence;
  const narrative = formula && narrativeOf(design, formula.result);
  const figures = calibration
    ? calibrationFigures(design, calibration)
    : (narrative?.figures ?? simulatedFigures(design, simulation));
  const rows = figures.map(({ label, value, note = "" }) => [label, value, note]);
  const [{ power }] = Object.values(simulation.analyses);
  const opening = `The primary outcome is [name the outcome]. The trial was ${calibration ? "sized" : "assessed"} by simulation in ${software}, under the assumptions listed below, which rest on [give the grounds for them].`;
  const { truth, ...plan } = simulation.study;
  const population = truth ? `, in a population that departs from the plan (${truthPhrase(design, plan, truth)}),` : "";
  const check = `We simulated the trial ${formatInput(simulation.replicates)} times at ${calibration ? "that" : "this"} size${population} and ran the planned analysis on each.`;
  return [
    heading("Sample size"),
    table("The answer.", { header: ["Figure", "Value", "Note"], rows }, true),
    paragraph(narrative?.paragraph ?? opening),
    paragraph(
      [
        calibration && calibrationSentence(design, calibration),
        calibration && formula && "We use the size found by simulation.",
        check,
        ...simulatedGoals(design, simulation).map(
          ({ label, value }) => label !== "Power" && `The ${inSentence(label)} was ${value}.`,
        ),
        power !== undefined && verdictOn(simulation, promised).sentence,
      ]
        .filter(Boolean)
        .join(" "),
    ),
    ...remarks(evidence, [
      ...(narrative?.remarks ?? []),
      ...(formula?.result.warnings ?? []),
      ...(calibration ?? simulation).warnings,
    ]),
  ];
}

function assumptions({ design, given, study, plan }: Evidence): Block[] {
  const rows = Object.entries(design.fields).flatMap(([key, field]) => {
    if (study[key] === undefined) return [];
    // It matters only when an effect is solved for, and would otherwise seem to contradict the one given.
    if (key === "direction" && given[key] === undefined && !effectKeys(design, study).includes(study.solveFor))
      return [];
    const isFound = key === study.solveFor && key !== "power";
    return [
      [
        field.label,
        valueText(study[key], field),
        isFound ? "Found" : given[key] === undefined ? "Default" : "Given",
        key,
      ],
    ];
  });
  const pilot =
    plan.data &&
    `The pilot data have ${formatInput(Object.values(plan.data.columns)[0].length)} rows, and come from [describe the pilot].`;
  return [
    heading("Assumptions"),
    table(
      "Every input. A default is a value that nobody chose for this trial.",
      { header: ["Input", "Value", "Source", "Key"], rows },
      true,
    ),
    paragraph(
      `${pilot ?? ""} [Say whether the target effect is important, realistic or both, and on what evidence.]`.trim(),
    ),
  ];
}

function gridBlocks(design: Design, grid: Sensitivity, measure?: string): Block[] {
  const figure = sensitivityFigure(design, grid, measure);
  const shown = figure
    ? [table(`${figure.title}. ${figure.caption}`.trim(), figure.grid), ...drawn({ ...figure, caption: "" })]
    : [];
  return [...shown, ...list(cellNotes(design, grid))];
}

const sensitivitySection = ({ design, sensitivity }: Evidence): Block[] =>
  sensitivity ? [heading("Sensitivity to the assumptions"), ...gridBlocks(design, sensitivity)] : [];

function learningSection({ design, learningCurve }: Evidence): Block[] {
  if (!learningCurve) return [];
  const measure = learningMeasures(design, learningCurve).at(0);
  return [
    heading("Learning curve"),
    paragraph(
      `Each method learned a regime from the same simulated trials, at each of several sizes.${measure ? ` The table gives the ${inSentence(measure.label)}.` : ""}`,
    ),
    ...gridBlocks(design, learningCurve, measure && String(measure.value)),
  ];
}

function simulationSection(evidence: Evidence): Block[] {
  const { design, simulation, calibration, comparison } = evidence;
  const compared = comparison && comparisonFigure(comparison);
  return [
    heading("Check by simulation"),
    table("The simulation, described by the ADEMP scheme of Morris, White and Crowther (2019).", ademp(evidence), true),
    table("Simulated performance, with Monte Carlo standard errors in brackets.", performanceGrid(simulation.analyses)),
    ...drawn(calibration && calibrationFigure(design, calibration)),
    ...(comparison ? [heading("Choice of analysis"), paragraph(comparisonSentence(comparison))] : []),
    ...(comparison && !compared
      ? [table("Each analysis of the same trials.", performanceGrid(comparison.analyses))]
      : drawn(compared)),
  ];
}

function assuranceSection(evidence: Evidence): Block[] {
  const { design, assurance } = evidence;
  if (!assurance) return [];
  const text = `${assuranceSentences(design, assurance)} [Give the grounds for this uncertainty.]`;
  return [
    heading("Assurance"),
    paragraph(text),
    ...remarks(evidence, assurance.warnings),
    ...drawn(assuranceFigure(design, assurance)),
  ];
}

function stressSection({ design, stress }: Evidence): Block[] {
  if (!stress) return [];
  return [
    heading("If the assumptions are wrong"),
    paragraph(`${stressParagraph(design, stress)} ${stressSentence(stress)}`),
    ...list(stressNotes(design, stress)),
    ...drawn(stressFigure(design, stress)),
  ];
}

function sources(evidence: Evidence): Block[] {
  const { design, formula, study, given, plan } = evidence;
  const narrative = formula && narrativeOf(design, formula.result);
  const references = narrative?.sources ?? design.sources?.(study) ?? [];
  const pilot = plan.data ? ", and the pilot data as pilot.csv" : "";
  return [
    ...(references.length > 0 ? [heading("Methods and their sources"), ...list(references)] : []),
    ...(narrative?.workings.length
      ? [table("Workings of the formula.", { header: ["Figure", "Value"], rows: narrative.workings })]
      : []),
    heading("To reproduce this report"),
    paragraph(`With ${software}, save the study below as study.json${pilot}, and run this command.`),
    { kind: "code", text: reproducingCommand(plan) },
    { kind: "code", text: studyText(given) },
    ...(plan.departures
      ? [
          paragraph("Save these departures as departures.json."),
          { kind: "code", text: JSON.stringify(plan.departures) } as const,
        ]
      : []),
  ];
}

export function composeReport(evidence: Evidence): Block[] {
  const blocks: Block[] = [
    { kind: "title", text: `Sample size: ${evidence.design.title}` },
    {
      kind: "note",
      text: `Made with ${software}, seed ${evidence.plan.seed}. Text in square brackets is for the author to fill in.`,
    },
    ...answer(evidence),
    ...assumptions(evidence),
    ...(evidence.figures.length > 0 ? [heading("Design and power"), ...evidence.figures.flatMap(drawn)] : []),
    ...learningSection(evidence),
    ...sensitivitySection(evidence),
    ...assuranceSection(evidence),
    ...simulationSection(evidence),
    ...stressSection(evidence),
    ...sources(evidence),
  ];
  const counts = { table: 0, figure: 0 };
  return blocks.map((block) =>
    "caption" in block
      ? {
          ...block,
          caption: `${block.kind === "table" ? "Table" : "Figure"} ${++counts[block.kind]}. ${block.caption}`,
        }
      : block,
  );
}
