// A size that simulation has confirmed or corrected, in words.
import type { Design, Narrative } from "../calculators/core/design.ts";
import { narrativeOf } from "../calculators/core/evaluate.ts";
import { firstPerformance } from "../simulations/planning/check.ts";
import { unsettled, type Confirmation, type ConfirmedSize } from "../simulations/planning/confirmation.ts";
import { formatChance, formatInput, formatShare } from "../src/study/format.ts";
import type { Calculation } from "../src/study/results.ts";
import { calibrationFigures } from "./figures/calibration.ts";
import { sizeText } from "./values.ts";
import { testLevel } from "./verdict.ts";

function findingOf({ reason, formulaPower = 0, simulatedPower = 0 }: Confirmation): string {
  if (reason === "no-formula") return "from a cautious bound";
  const there = `where it promises ${formatChance(formulaPower)} and simulation found ${formatChance(simulatedPower)}`;
  if (reason === "failed-fits") return `${there}, with too many trials that could not be analysed`;
  return reason === "level" ? "for a test that does not hold its level" : there;
}

/** What the simulation did to the formula's answer. It is true of the trial, and so fit for a protocol. */
export function confirmationSentence(design: Design, result: ConfirmedSize): string {
  const { solved, participants, simulation, details } = result;
  const { status, formulaSize } = details.confirmation;
  const performance = firstPerformance(simulation);
  const { unconditionalPower, typeIError } = performance;
  const figures = [
    unconditionalPower !== undefined && `a power of ${formatChance(unconditionalPower)}`,
    typeIError !== undefined &&
      `a type I error of ${formatChance(typeIError)} at the ${formatShare(testLevel(simulation.study, performance))} level`,
  ].filter(Boolean);
  const trials = `${formatInput(simulation.replicates)} ${status === "confirmed" ? "" : "further "}simulated trials`;
  const run = figures.length > 0 ? `In ${trials} of this size, the analysis had ${figures.join(" and ")}.` : "";
  if (status === "confirmed") return `${run} That confirms the formula's power.`.trim();
  const found = `The size, ${sizeText(design, solved.key, solved.value, participants)}, and its power were found by simulation.`;
  const formula =
    formulaSize !== undefined
      ? `The formula gives ${sizeText(design, solved.key, formulaSize)}, ${findingOf(details.confirmation)}.`
      : "";
  return [found, formula, run].filter(Boolean).join(" ");
}

/** What a planner can do about a test that loses its level; nothing if it holds it. */
export function levelAdvice({
  holdsLevel,
  plannedTypeIError = 0,
  validAnalysis,
}: Partial<Confirmation>): string | undefined {
  if (holdsLevel !== false) return undefined;
  const fault = `The planned test does not hold its level: it rejected ${formatChance(plannedTypeIError)} of trials with no effect.`;
  return validAnalysis
    ? `${fault} “${validAnalysis.label}” holds it, rejecting ${formatChance(validAnalysis.typeIError)}, and has ${formatChance(validAnalysis.power)} power at this size.`
    : `${fault} No other analysis that was tried holds it at this size. A larger trial, or more equal arms, may.`;
}

/** The size found by simulation leads, with the formula's beside it. */
function correctedFigures(design: Design, result: ConfirmedSize): Narrative["figures"] {
  const [size, ...others] = calibrationFigures(design, result);
  const { formulaSize } = result.details.confirmation;
  const note = `by simulation${formulaSize === undefined ? "" : `; formula ${formatInput(formulaSize)}`}`;
  return [
    { ...size, note },
    ...others.map((figure) => ({ ...figure, note: figure.note?.replace("fitted in the search", "by simulation") })),
  ];
}

/** `atSize` is the formula's result at the confirmed size. Its account of the trial stands, but not its power. */
export function confirmedNarrative(design: Design, result: ConfirmedSize, atSize: Calculation): Narrative {
  const isCorrected = result.details.confirmation.status === "corrected";
  const narrative = narrativeOf(design, {
    ...atSize,
    study: { ...atSize.study, solveFor: result.solved.key },
    power: result.power,
    details: { ...atSize.details, ...(isCorrected && { calibration: result.details.calibration }) },
    warnings: unsettled(atSize.warnings),
  });
  return {
    ...narrative,
    figures: isCorrected ? correctedFigures(design, result) : narrative.figures,
    remarks: isCorrected ? [] : narrative.remarks,
    paragraph: `${narrative.paragraph} ${confirmationSentence(design, result)}`,
  };
}
