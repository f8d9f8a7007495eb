import type { Goal } from "../../calculators/core/design.ts";
import { exactTotal, sumOf } from "../../src/numerics/sums.ts";
import { InputError, refuse, show } from "../../src/study/errors.ts";
import type { Draft, Fields, Values } from "../../src/study/fields.ts";
import { formatChance, formatInput, formatShare, listed } from "../../src/study/format.ts";
import { plain, type Calculation, type Simulation, type Warning } from "../../src/study/results.ts";
import { suggestion } from "../../src/study/suggest.ts";
import type { WorkerPool } from "../engine/worker-pool.ts";
import type { RunOptions } from "../engine/options.ts";
import { failuresIn } from "../engine/performance.ts";
import { Run, runSimulation } from "../engine/run.ts";
import type { Tally } from "../engine/tally.ts";
import { mostFailures } from "../../calculators/core/failure-floor.ts";
import { failsTooOften, type Share } from "../engine/verdicts.ts";
import { isUseful, searchCost, searchSize, type SearchResult } from "./search.ts";
import type { SizeRange, Sizing } from "./sizing.ts";

export const calibrationFields = {
  figure: { kind: "text", label: "Figure", help: "The share of trials to size on, in place of the design's own." },
  width: {
    kind: "number",
    above: 0,
    max: 1e15,
    label: "Width of the interval",
    help: "Sizes for the share of trials whose confidence interval is no wider than this. A ratio's is on the log scale.",
  },
  target: { kind: "number", min: 0.01, max: 0.9999, label: "Target", help: "What that share must reach." },
  largest: { kind: "number", whole: true, min: 1, max: 1e9, label: "Largest size", help: "Where the search gives up." },
} as const satisfies Fields;

export interface CalibrationDetails {
  /** Each with the share that the fitted curve gives at the answer. */
  readonly goals: readonly (Goal & { readonly fitted: number })[];
  /** The sizes that were tried, with a share for each goal. */
  readonly points: readonly { readonly size: number; readonly trials: number; readonly shares: readonly number[] }[];
  readonly formulaSize?: number;
  readonly formulaPower?: number;
}

export interface Calibration extends Calculation {
  readonly solved: { readonly key: string; readonly value: number; readonly lower: number; readonly upper: number };
  readonly details: Calculation["details"] & { readonly calibration: CalibrationDetails };
  /** At `solved.value`, on trials that the search did not see. */
  readonly simulation: Simulation;
}

const narrow = "narrowInterval";

/** A trial that could not be analysed is a miss, whatever the figure. */
export function shareIn(tally: Tally, figure: string): Share {
  const { counts, figures } = tally;
  const failed = failuresIn(tally);
  if (failed === counts.trials) return { hits: 0, trials: counts.trials };
  const shares = new Map<string, Share>();
  if (counts.tested > 0) shares.set("power", { hits: counts.rejected, trials: counts.tested + failed });
  shares.set("analysed", { hits: counts.trials - failed, trials: counts.trials });
  for (const [name, { count, sum, squares }] of Object.entries(figures)) {
    // Only values of 0 and 1 are their own squares.
    if (exactTotal(sum) === exactTotal(squares)) shares.set(name, { hits: exactTotal(sum), trials: count + failed });
  }
  if (figure === narrow && !shares.has(narrow))
    refuse(
      "width",
      "`width` is given, but the first analysis has no two-sided interval. Name an analysis or a `term` that has one.",
    );
  const offer = suggestion(figure, [...shares.keys()]);
  return (
    shares.get(figure) ??
    refuse("figure", `The first analysis gives no share of trials named ${show(figure)} to size on. ${offer}`)
  );
}

/** A search goes no further than this many times its first guess, unless it is told to. */
const patience = 30;

export const searchRange = ({ range, start }: Sizing, largest = Math.ceil(patience * start)): SizeRange => ({
  ...range,
  most: Math.max(range.least, Math.min(range.most, largest)),
});

function refuseShort({ study, range }: Sizing, goals: readonly Goal[], { points, fitted }: SearchResult): never {
  const { size } = points[points.length - 1];
  const gaps = goals.flatMap(({ figure, target }, goal) =>
    fitted[goal] < target
      ? [`${figure} is about ${formatChance(fitted[goal])} against a target of ${formatShare(target)}`]
      : [],
  );
  const further = size + range.step <= range.most ? ", or raise `largest` to search further" : "";
  return refuse(
    "power",
    `No value of \`${study.solveFor}\` up to ${formatInput(size)} is enough: there the simulated ${listed(gaps)}. Assume a larger effect or lower the target${further}.`,
  );
}

function calibrationWarnings(
  { warnings, analyses }: Simulation,
  { lower, upper }: SearchResult,
  step: number,
): Warning[] {
  const [first] = Object.keys(analyses);
  const found = warnings.map((warning) =>
    warning.code === "level-not-held" && warning.message.startsWith(`Analysis ${show(first)} `)
      ? {
          ...warning,
          message: `${warning.message} A size that rests on it is too small: size the trial under an analysis that holds its level.`,
        }
      : warning,
  );
  if (!isUseful({ lower, upper }, step)) {
    const message = `Monte Carlo error leaves the size anywhere from ${formatInput(lower)} to ${formatInput(upper)}. More \`replicates\` would narrow that.`;
    found.push({ code: "wide-range", message, key: "replicates" });
  }
  return found;
}

const fewFailures: Goal = { figure: "analysed", label: "Trials that can be analysed", target: 1 - mostFailures };

/** A size at which many trials cannot be analysed is no answer, even if the rest reach the target. */
export async function runCalibration(
  pool: WorkerPool,
  input: Draft,
  options: RunOptions & Values<typeof calibrationFields>,
): Promise<Calibration> {
  if (options.width !== undefined && options.figure !== undefined)
    refuse("width", "`width` and `figure` each say what to size on. Give only one.");
  const found = await calibrateFor(pool, input, options);
  const { replicates, analyses } = found.simulation;
  const isFragile = failsTooOften({ hits: Object.values(analyses)[0].failed, trials: replicates });
  if (!isFragile || options.figure !== undefined) return found;
  try {
    return await calibrateFor(pool, input, options, [fewFailures]);
  } catch (error) {
    // Some analyses fail at any size. The first answer already warns of that.
    if (error instanceof InputError) return found;
    throw error;
  }
}

async function calibrateFor(
  pool: WorkerPool,
  input: Draft,
  options: RunOptions & Values<typeof calibrationFields>,
  furtherGoals: readonly Goal[] = [],
): Promise<Calibration> {
  const { replicates, seed, generator, data, width, target, largest, onProgress } = options;
  const figure = width === undefined ? options.figure : narrow;
  const sizing = await pool.call("sizing", { study: input, data, figure });
  const { study, start, formulaSize } = sizing;
  const key = study.solveFor;
  const chosen =
    figure === undefined
      ? sizing.goals
      : [
          sizing.goals.find((goal) => goal.figure === figure) ?? {
            figure,
            label: width === undefined ? figure : `An interval no wider than ${formatInput(width)}`,
            target: study.power,
          },
        ];
  const goals = [...chosen.map((goal) => ({ ...goal, target: target ?? goal.target })), ...furtherGoals];

  let spent = 0;
  // The last simulation counts twice, as it has null trials too.
  const report = (done: number, left: number): void => onProgress?.({ done, total: done + left, analyses: {} });
  const found = await searchSize({
    range: searchRange(sizing, largest),
    start,
    replicates,
    targets: goals.map((goal) => goal.target),
    async measure(size, trials) {
      const run = await Run.start(pool, {
        study: { ...study, [key]: size },
        seed,
        generator,
        data,
        width,
        isSearch: true,
      });
      await run.add(replicates + spent, replicates + spent + trials, () =>
        report(spent + run.done, 2 * replicates + Math.max(0, searchCost * replicates - spent - run.done)),
      );
      spent += trials;
      return goals.map((goal) => shareIn(run.tallies[0].effect, goal.figure));
    },
  });
  const { value = refuseShort(sizing, goals, found), lower, upper, fitted, points } = found;

  const sized = { ...study, [key]: value };
  const simulation = await runSimulation(pool, sized, {
    ...options,
    onProgress: ({ done }) => report(spent + 2 * done, 2 * (replicates - done)),
  });
  const formula = await pool.call("quickFormula", { study: sized });
  const calibration: CalibrationDetails = {
    goals: goals.map((goal, index) => ({ ...goal, fitted: fitted[index] })),
    points: points.map(({ size, shares }) => ({
      size,
      trials: sumOf(shares, (share) => share.trials) / shares.length,
      shares: shares.map(({ hits, trials }) => hits / trials),
    })),
    formulaSize: width === undefined ? formulaSize : undefined,
    formulaPower: sizing.isDescribed ? (formula?.power ?? undefined) : undefined,
  };
  return plain({
    study: simulation.study,
    solved: { key, value, lower, upper },
    power:
      fitted[goals.findIndex((goal) => goal.figure === "power")] ??
      Object.values(simulation.analyses)[0].unconditionalPower ??
      null,
    participants: await pool.call("participants", { study: sized }),
    details: { ...formula?.details, calibration },
    simulation,
    warnings: calibrationWarnings(simulation, found, sizing.range.step),
  });
}
