// What the aims that test no single effect, `best-regime` and `pilot`, share between clusters and people.
import { describeRegime } from "../../../src/estimators/smart/names.ts";
import { structures } from "../../../src/estimators/smart/structure.ts";
import { NoFormulaError } from "../../../src/study/errors.ts";
import { formatChance, formatStated, formatNumber, formatShare, listed } from "../../../src/study/format.ts";
import type { Calculation, StudyCore } from "../../../src/study/results.ts";
import type { Curve, Goal } from "../../core/design.ts";
import { effectPhrase } from "../effect.ts";
import { powerFigure, software, targetNote, type KeyFigure } from "../wording.ts";
import { checkBestRegime, designCriticalValues, gapsOf, type BestRegimePlan } from "./best-regime.ts";
import { checkSmartBlocks, checkSomeoneIsCompared } from "./inputs.ts";
import { checkPilot, type PilotPlan } from "./pilot.ts";
import { expectedCellCounts } from "./plan.ts";

export type SmartStudyCore = StudyCore & BestRegimePlan & PilotPlan;

/** `size` is the number of units, under `sizeKey`. */
export function checkAim(study: SmartStudyCore, sizeKey: string, size: number): void {
  checkSmartBlocks(study);
  if (study.aim === "pilot") checkPilot(study, sizeKey, study.solveFor === sizeKey ? undefined : size);
  else if (study.aim === "best-regime") checkBestRegime(study);
  else if (study.responseRate !== undefined) checkSomeoneIsCompared(study);
}

export const isSlow = ({ regimeCovariance = [] }: SmartStudyCore): boolean => regimeCovariance.length > 8;

const chanceLabels: Readonly<Record<string, string>> = {
  pilot: "Chance of filling every path",
  "best-regime": "Chance of excluding the inferior regimes",
};

const chanceLabel = ({ aim }: SmartStudyCore): string => chanceLabels[aim] ?? "Power";

export const goals = (study: SmartStudyCore): Goal[] => [
  { figure: "power", label: chanceLabel(study), target: study.power },
];

/** A curve of power, renamed for an aim that has another chance in its place. */
export function labelledCurve(study: SmartStudyCore, curve?: Curve): Curve | undefined {
  if (!curve || !(study.aim in chanceLabels)) return curve;
  return { ...curve, title: curve.title.replace("Power", chanceLabel(study)), yLabel: "Chance" };
}

export const chanceFigure = (result: Calculation<SmartStudyCore>): KeyFigure => ({
  ...powerFigure(result),
  label: chanceLabel(result.study),
});

export function refuseCellFormula(study: SmartStudyCore, sizeKey: string): never {
  const message = `\`aim\` is "${study.aim}", which has no formula with \`cells\`. Give \`${sizeKey}\` and simulate the trial, or size it with calibrate.`;
  throw new NoFormulaError({ key: "aim", message });
}

export function goalDetails(study: SmartStudyCore, units: number): object {
  return {
    ...(study.aim === "best-regime" && { criticalValues: designCriticalValues(study), regimeGaps: gapsOf(study) }),
    ...(study.responseRate !== undefined && { expectedCellCounts: expectedCellCounts(study, units) }),
  };
}

function gapPhrase(study: SmartStudyCore): string {
  if (!study.regimeGaps) return "the first regime is the best and every other falls short of it by just that much";
  const order = study.regimeCovariance
    ? ""
    : ` (in the order ${structures[study.smartType].regimes.map((regime) => `“${describeRegime(regime)}”`).join(", ")})`;
  return `the regimes fall short of the best by ${listed(study.regimeGaps.map(formatStated))} standard deviations${order}`;
}

/** The paragraph after the design's own sentence. `size` is such as "40 clusters of 10 participants". */
export function goalSentences(
  { study, power }: Calculation<SmartStudyCore & { readonly varianceInflation?: boolean }>,
  words: { readonly noun: string; readonly size: string; readonly assumptions: string },
): string[] {
  const chance = `${formatChance(power ?? 0)}${targetNote(study)}`;
  if (study.aim === "pilot") {
    return [
      `This pilot is sized to rehearse every treatment path, not to test an effect. Both randomisations will be blocked. We assume ${words.assumptions}.`,
      `With ${words.size}, the chance that every path gets at least ${formatStated(study.minPerCell ?? 0)} of the ${words.noun} is ${chance}.`,
      `The calculation used the method of Kim, Ionides and Almirall (2016), in ${software}.`,
    ];
  }
  return [
    `The primary aim is to screen out the embedded regimes that are inferior on the mean of {outcome}, where higher is better, by multiple comparisons with the best at the one-sided ${formatShare(study.alpha)} level.`,
    `A regime is inferior if it falls short of the best by at least ${effectPhrase(study)}. This shortfall rests on {sources.effect}.`,
    `We assume that ${gapPhrase(study)}${study.regimeGaps ? " {sources.regimeGaps}" : ""}. We also assume ${words.assumptions}.`,
    `With ${words.size}, the chance of excluding every inferior regime is ${chance}.`,
    `The calculation used the method of Artman et al. (2018)${study.varianceInflation ? ", with the variance inflated for a small trial" : ""}, in ${software}.`,
  ];
}

export function goalWorkings({ details }: Calculation<SmartStudyCore>): [string, string][] {
  const critical = details.criticalValues as number[] | undefined;
  return critical
    ? [["Critical value of each regime", critical.map((value) => formatNumber(value, 4)).join(", ")]]
    : [];
}
