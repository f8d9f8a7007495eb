// What a simulation says, in words.
import type { Design, Narrative } from "../calculators/core/design.ts";
import { unlessRefused } from "../src/study/errors.ts";
import { sizeKeys } from "../calculators/core/sizes.ts";
import { levelVerdict, powerVerdict } from "../simulations/engine/verdicts.ts";
import { formatChance, formatInput, formatShare } from "../src/study/format.ts";
import { labelOf } from "../src/study/paths.ts";
import type { Performance, Simulation, Study } from "../src/study/results.ts";

export interface Verdict {
  /** Simulated power beside the formula's. Absent if either is. */
  readonly power?: "agrees" | "lower" | "higher";
  readonly level?: "held" | "exceeded";
  readonly sentence: string;
}

const points = (share: number): string => (100 * share).toFixed(1);

/** A test against a margin rejects on one side only, and so spends half of a two-sided level. */
export function testLevel(study: Pick<Study, "alpha" | "sides">, { analysis, details }: Performance): number {
  const alpha = Math.max(Number(analysis.alpha ?? 0), study.alpha);
  const isOneSided = details.rejectionSide === "upper" || details.rejectionSide === "lower";
  return isOneSided && study.sides === 2 ? alpha / 2 : alpha;
}

/** A test holds its level unless the trials show, beyond chance, that it does not. */
export function levelOf(
  { study, replicates }: Simulation,
  performance: Performance,
): { alpha: number; holds?: boolean } {
  const { typeIError, details } = performance;
  const alpha = testLevel(study, performance);
  const trials = replicates - Number(details.nullFailed ?? 0);
  if (typeIError === undefined) return { alpha };
  return { alpha, holds: levelVerdict({ hits: Math.round(typeIError * trials), trials }, alpha) !== "exceeded" };
}

function powerClause(
  simulation: Simulation,
  performance: Performance,
  promised?: number,
): { power?: Verdict["power"]; text: string } {
  const { unconditionalPower: power, unconditionalPowerMcse: mcse = 0, failed } = performance;
  if (power === undefined) return { text: "This analysis has no test, so there is no simulated power" };
  const { replicates: trials, study } = simulation;
  // The simulation's own error is 0 when every trial rejects, and the rule of three then gives one.
  const margin = 1.96 * mcse || Math.min(1, 3 / trials);
  const interval = `95% Monte Carlo interval ${points(Math.max(0, power - margin))} to ${points(Math.min(1, power + margin))}%`;
  const failures =
    failed > 0.005 * trials
      ? `, counting as no success the ${formatChance(failed / trials)} of trials that could not be analysed`
      : "";
  const simulated = `Simulated power is ${formatChance(power)} (${interval})${failures}`;
  if (promised === undefined) return { text: simulated };
  const formula = `the formula's ${formatChance(promised)}`;
  if (study.truth && Object.keys(study.truth).length > 0)
    return { text: `${simulated} under the stated truth, beside ${formula} for the plan` };
  const verdict = powerVerdict({ hits: Math.round(power * trials), trials }, promised);
  if (verdict === "agrees") return { power: verdict, text: `${simulated}, which agrees with ${formula}` };
  if (verdict === "open") return { power: "agrees", text: `${simulated}, which does not contradict ${formula}` };
  const gap = `${points(Math.abs(power - promised))} points`;
  return verdict === "lower"
    ? { power: verdict, text: `${simulated}, ${gap} below ${formula}, so the formula is optimistic here` }
    : { power: verdict, text: `${simulated}, ${gap} above ${formula}, so the formula is cautious here` };
}

/** Judges a simulation's first analysis. `promised` is the formula's power for the same study. */
export function verdictOn(simulation: Simulation, promised?: number): Verdict {
  const [performance] = Object.values(simulation.analyses);
  if (performance.failed === simulation.replicates) {
    return {
      sentence: `The analysis failed in all ${formatInput(simulation.replicates)} simulated trials, so there is no simulated power.`,
    };
  }
  const { power, text } = powerClause(simulation, performance, promised);
  const { alpha, holds } = levelOf(simulation, performance);
  if (holds === undefined) return { power, sentence: `${text}.` };
  const { typeIError = 0 } = performance;
  const allowance = holds && typeIError > alpha ? " within Monte Carlo error" : "";
  const level = `the test ${holds ? "holds" : "does not hold"} its ${formatShare(alpha)} level${allowance}, rejecting ${formatChance(typeIError)} of trials with no effect`;
  return { power, level: holds ? "held" : "exceeded", sentence: `${text}; ${level}.` };
}

/** What the first analysis reached, of each figure that the study is sized on. */
export function simulatedGoals(design: Design, { study, analyses }: Simulation): Narrative["figures"] {
  const [{ unconditionalPower: power, details }] = Object.values(analyses);
  // A study with nothing to size for can still be simulated.
  const goals = unlessRefused(() => design.goals?.(study)) ?? [
    { figure: "power", label: "Power", target: study.power },
  ];
  return goals.flatMap(({ figure, label, target }) => {
    const share = figure === "power" ? power : details[figure];
    return typeof share === "number"
      ? { label, value: formatChance(share), note: `by simulation; target ${formatShare(target)}` }
      : [];
  });
}

/** The answer of a study that has no formula, and whose size was given. */
export function simulatedFigures(design: Design, simulation: Simulation): Narrative["figures"] {
  const sizes = sizeKeys(design, simulation.study).flatMap((key) => {
    const size = simulation.study[key];
    return typeof size === "number"
      ? { label: labelOf(design.fields, key), value: formatInput(size), note: "given" }
      : [];
  });
  return [...sizes, ...simulatedGoals(design, simulation)];
}
