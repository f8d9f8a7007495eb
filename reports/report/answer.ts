// The statement of the size and its power. Where simulation has contradicted the formula, it is the simulation's.
import type { Narrative } from "../../calculators/core/design.ts";
import { narrativeOf } from "../../calculators/core/evaluate.ts";
import { otherAnalysis } from "../../calculators/core/planned-analysis.ts";
import { sizeKeys } from "../../calculators/core/sizes.ts";
import { software } from "../../calculators/shared/wording.ts";
import { firstPerformance } from "../../simulations/planning/check.ts";
import { formatChance, formatInput, formatShare, listed } from "../../src/study/format.ts";
import { verbatim } from "../../src/study/names.ts";
import type { Calculation, Simulation } from "../../src/study/results.ts";
import { said, type Sentences } from "../accounts/account.ts";
import type { FullAccount } from "../accounts/accounts.ts";
import { confirmedNarrative } from "../confirmation.ts";
import { calibrationSentence } from "../figures/calibration.ts";
import { truthPhrase } from "../figures/stress.ts";
import { testedEffect } from "../tested.ts";
import { inSentence, sizeText } from "../values.ts";
import { levelOf, simulatedGoals, verdictOn } from "../verdict.ts";
import { simulatedMeasure } from "./doubts.ts";
import type { Evidence } from "./evidence.ts";

export interface Answer {
  readonly text: string;
  /** Whether the size or the power is the simulation's, in place of the formula's. */
  readonly isCorrected: boolean;
  /** The name of the power, which for some aims is another chance. */
  readonly chance: string;
}

const points = (share: number): string => `${Math.max(0.1, 100 * share).toFixed(1)} percentage points`;

/** What qualifies a simulated power: its error, the trials that failed, and a level that was not held. */
function qualifications(simulation: Simulation): Sentences {
  const performance = firstPerformance(simulation);
  const { unconditionalPowerMcse: mcse, failed } = performance;
  const { alpha, holds } = levelOf(simulation, performance);
  return [
    mcse && `The Monte Carlo standard error of the simulated power is ${points(mcse)}.`,
    failed > 0.005 * simulation.replicates &&
      `The ${formatChance(failed / simulation.replicates)} of trials that could not be analysed count as failures.`,
    holds === false &&
      `The type I error is above the nominal ${formatShare(alpha)} by more than Monte Carlo error explains.`,
  ];
}

function findings({ design }: Evidence, simulation: Simulation, chance: string): Sentences {
  const { truth, ...plan } = simulation.study;
  const { unconditionalPower: power, typeIError, failed } = firstPerformance(simulation);
  const population = truth ? `, in a population that departs from the plan (${truthPhrase(design, plan, truth)})` : "";
  const lead = `In ${formatInput(simulation.replicates)} simulated trials of this size${population}`;
  if (failed === simulation.replicates) return [`${lead}, the analysis could never be fitted.`];
  const others = simulatedGoals(design, simulation).filter(({ label }) => label !== chance);
  const measure = power === undefined && others.length === 0 ? simulatedMeasure(simulation) : undefined;
  const figures = [
    ...(power === undefined ? [] : [`the ${inSentence(chance)} was ${formatChance(power)}`]),
    ...(typeIError === undefined
      ? []
      : [
          `the type I error was ${formatChance(typeIError)} at the ${formatShare(levelOf(simulation, firstPerformance(simulation)).alpha)} level`,
        ]),
    ...others.map(({ label, value }) => `the ${inSentence(label)} was ${value}`),
    ...(measure ? [`the ${inSentence(measure.label)} was ${measure.text}`] : []),
  ];
  return [figures.length > 0 && `${lead}, ${listed(figures)}.`, ...qualifications(simulation)];
}

const withPower = (result: Calculation, power: number, solveFor = result.study.solveFor): Calculation => ({
  ...result,
  study: { ...result.study, solveFor },
  power,
  warnings: result.warnings.filter(({ code }) => code !== otherAnalysis.code),
});

function withoutFormula(evidence: Evidence, { opening }: FullAccount): Sentences {
  const { design, study, found, methods, simulation } = evidence;
  const sizes = sizeKeys(design, study).flatMap((key) =>
    typeof study[key] === "number" ? sizeText(design, key, study[key]) : [],
  );
  const [label] = Object.keys(study.analyses ?? {});
  const performance = simulation && firstPerformance(simulation);
  const tested = performance?.power !== undefined && testedEffect(study, performance);
  return [
    ...opening,
    `No formula covers this study, so it was ${study.solveFor === "power" ? "assessed" : "sized"} by simulation in ${software}.`,
    "Its assumptions rest on {sources.effect}.",
    methods.length > 0 &&
      `The planned analysis is ${label && label !== "primary" ? `“${verbatim(label)}”` : `“${methods[0].title}”`}.`,
    found ? calibrationSentence(design, found) : sizes.length > 0 && `The study has ${sizes.join(", with ")}.`,
    ...(simulation ? findings(evidence, simulation, "Power") : []),
    tested && `That power is for a test of ${verbatim(tested)}.`,
  ];
}

/** A simulation under a stated truth is of another population, and so cannot contradict the formula. */
function contradiction({ simulation, study }: Evidence, result: Calculation): number | undefined {
  if (!simulation || study.truth) return undefined;
  const verdict = verdictOn(simulation, result.power ?? undefined).power;
  const isOther = result.warnings.some(({ code }) => code === otherAnalysis.code);
  return isOther || verdict === "lower" || verdict === "higher"
    ? firstPerformance(simulation).unconditionalPower
    : undefined;
}

const chanceIn = ({ figures }: Narrative): string =>
  figures.find(({ label }) => label.startsWith("Chance of"))?.label ?? "Power";

export function answerOf(evidence: Evidence, account: FullAccount): Answer {
  const { design, atSize, confirmed, calibration, simulation } = evidence;
  const answer = (isCorrected: boolean, chance: string, ...sentences: Sentences): Answer => ({
    text: said(sentences).join(" "),
    isCorrected,
    chance,
  });
  if (!atSize) return answer(false, "Power", ...withoutFormula(evidence, account));
  const { result } = atSize;
  const plain = narrativeOf(design, result);
  const chance = chanceIn(plain);
  const found = simulation ? findings(evidence, simulation, chance) : [];
  if (confirmed?.details.confirmation.status === "corrected") {
    const goals = simulatedGoals(design, confirmed.simulation).filter(({ label }) => label !== chance);
    const others = goals.map(({ label, value }) => `The ${inSentence(label)} was ${value}.`);
    return answer(
      true,
      chance,
      confirmedNarrative(design, confirmed, result).paragraph,
      ...others,
      ...qualifications(confirmed.simulation),
    );
  }
  if (calibration) {
    const { paragraph } = narrativeOf(
      design,
      withPower(result, calibration.power ?? Number(result.power), calibration.solved.key),
    );
    return answer(
      true,
      chance,
      paragraph,
      "The size and its power were found by simulation.",
      calibrationSentence(design, calibration),
      ...found,
    );
  }
  const simulated = confirmed ? undefined : contradiction(evidence, result);
  if (simulated === undefined) return answer(false, chance, plain.paragraph, ...found);
  const { paragraph } = narrativeOf(design, withPower(result, simulated));
  return answer(
    true,
    chance,
    paragraph,
    `The ${inSentence(chance)} stated here is the one found by simulation; the formula gives ${formatChance(Number(result.power))}.`,
    ...found,
  );
}
