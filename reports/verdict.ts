// What a simulation says, in words.
import type { Design, Narrative } from "../calculators/core/design.ts";
import { unlessRefused } from "../src/study/errors.ts";
import { sizeKeys } from "../calculators/core/sizes.ts";
import { levelLimit } from "../simulations/engine/level-limit.ts";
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
  const alpha = typeof analysis.alpha === "number" ? analysis.alpha : study.alpha;
  const isOneSided = details.rejectionSide === "upper" || details.rejectionSide === "lower";
  return isOneSided && study.sides === 2 ? alpha / 2 : alpha;
}

/** Whether an analysis's type I error is within Monte Carlo error of its level, or below it. */
export function levelOf(
  { study, replicates }: Simulation,
  performance: Performance,
): { alpha: number; holds?: boolean } {
  const { typeIError, details } = performance;
  const alpha = testLevel(study, performance);
  const trials = replicates - Number(details.nullFailed ?? 0);
  return { alpha, holds: typeIError === undefined ? undefined : typeIError <= levelLimit(alpha, trials) };
}

function powerClause(
  simulation: Simulation,
  performance: Performance,
  promised?: number,
): { power?: Verdict["power"]; text: string } {
  const { power, powerMcse = 0, failed } = performance;
  if (power === undefined) return { text: "This analysis has no test, so there is no simulated power" };
  const trials = simulation.replicates - failed;
  // The simulation's own error is 0 when every trial rejects. The formula's power then gives one, or the rule of three.
  const margin =
    promised === undefined
      ? 1.96 * powerMcse || Math.min(1, 3 / trials)
      : Math.max(0.5 / trials, 1.96 * powerMcse, 1.96 * Math.sqrt((promised * (1 - promised)) / trials));
  const simulated = `Simulated power is ${formatChance(power)} (Monte Carlo error ±${points(margin)} points)`;
  if (promised === undefined) return { text: simulated };
  const formula = `the formula's ${formatChance(promised)}`;
  if (Math.abs(power - promised) <= margin)
    return { power: "agrees", text: `${simulated}, which agrees with ${formula}` };
  const gap = `${points(Math.abs(power - promised))} points`;
  return power < promised
    ? { power: "lower", text: `${simulated}, ${gap} below ${formula}, so the formula looks optimistic here` }
    : { power: "higher", text: `${simulated}, ${gap} above ${formula}, so the formula looks cautious here` };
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
  const [{ power, details }] = Object.values(analyses);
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
