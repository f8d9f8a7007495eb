// The regressions of a course of disease, and mean survival by following patients through them.
import type { CensoredSample } from "../../models/survival/censored-normal.ts";
import { toModelMatrix } from "../../models/linear/least-squares.ts";
import { gather } from "../../models/rows.ts";
import { standardised, type Spread } from "../../numerics/standardise.ts";
import type { Stream } from "../../random/stream.ts";
import { FitError } from "../../study/errors.ts";
import { firstStates, secondStates, type Courses } from "./courses.ts";
import { regimeOf } from "./regimes.ts";
import { kernelSpread } from "./regressors.ts";

const words = {
  resistance: "entry to resistance",
  response: "entry to response",
  earlyDeath: "entry to death",
  resistantDeath: "resistance to death",
  progression: "response to progression",
  responseDeath: "response to death",
  progressionDeath: "progression to death",
} as const;

export type TransitionName = keyof typeof words;

/** Its regressors are 1, the covariates, the frontline treatment, the earlier log times, and any salvage. */
export interface Transition extends CensoredSample {
  readonly name: TransitionName;
  /** The patients at risk of it. */
  readonly patients: readonly number[];
  /** What was taken from each regressor, and what it was divided by. */
  readonly spreads: readonly Spread[];
}

/** Those that were seen at least once. A competing event counts as censoring. */
export function transitionsOf(courses: Courses): Transition[] {
  const { covariates, frontline, salvage, time1, time2, time3, state1, state2, state3 } = courses;
  const [log1, log2, log3] = [time1, time2, time3].map((times) => times.map(Math.log));
  const all = [...time1.keys()];
  const within = (states: Float64Array, state: number): number[] => all.filter((row) => states[row] === state);
  const stages: [
    string,
    number[],
    Float64Array[],
    Float64Array,
    Float64Array,
    Partial<Record<TransitionName, number>>,
  ][] = [
    [
      "entry",
      all,
      [],
      log1,
      state1,
      { resistance: firstStates.resistance, response: firstStates.response, earlyDeath: firstStates.death },
    ],
    [
      "resistance",
      within(state1, firstStates.resistance),
      [log1, salvage],
      log2,
      state2,
      { resistantDeath: secondStates.death },
    ],
    [
      "response",
      within(state1, firstStates.response),
      [log1],
      log2,
      state2,
      { progression: secondStates.progression, responseDeath: secondStates.death },
    ],
    [
      "progression",
      within(state2, secondStates.progression),
      [log1, log2, salvage],
      log3,
      state3,
      { progressionDeath: 1 },
    ],
  ];
  return stages.flatMap(([start, patients, history, logTimes, states, exits]) => {
    if (patients.length === 0) return [];
    if (patients.every((row) => states[row] === 0))
      throw new FitError(`Everyone was censored after ${start}, so the time that follows it cannot be estimated.`);
    const columns = [time1.map(() => 1), ...covariates, frontline, ...history].map((column) =>
      gather(column, patients),
    );
    const spreads = columns.map(kernelSpread);
    const x = toModelMatrix(columns.map((column, j) => standardised(column, spreads[j])));
    return Object.entries(exits).flatMap(([name, state]) => {
      const seen = gather(states, patients).map((value) => Number(value === state));
      return seen.includes(1)
        ? [{ name: name as TransitionName, patients, spreads, x, y: gather(logTimes, patients), seen }]
        : [];
    });
  });
}

/** Names the transition in a failure of its fit. */
export function fitting<Result>({ name }: Transition, fit: () => Result): Result {
  try {
    return fit();
  } catch (error) {
    throw error instanceof FitError
      ? new FitError(`The time from ${words[name]} cannot be fitted. ${error.message}`)
      : error;
  }
}

/** Each patient's first regressors under frontline 0 and under frontline 1. */
export const entriesOf = ({ covariates, time1 }: Courses): number[][][] =>
  Array.from(time1, (_, row) => [0, 1].map((frontline) => [1, ...covariates.map((column) => column[row]), frontline]));

/** A fitted transition, at regressors in their own units. */
export interface Law {
  drawLog(regressors: readonly number[], stream: Stream): number;
  meanTime(regressors: readonly number[]): number;
}

export type Laws = Partial<Record<TransitionName, Law>>;

/** Sums of survival time, kept apart by what they depend on so that regimes can share them. */
export class Totals {
  private readonly common = [0, 0];
  private readonly resistant = [0, 0, 0, 0];
  private readonly progressed = [0, 0, 0, 0];

  add(path: "resistant" | "progressed", frontline: number, salvage: number, time: number): void {
    this[path][2 * frontline + salvage] += time;
  }

  /** Draws one life up to its last stage, whose mean is known under either salvage. */
  follow(laws: Laws, entry: readonly number[], frontline: number, weight: number, stream: Stream): void {
    const drawn = (name: TransitionName, history: readonly number[]): number =>
      laws[name]?.drawLog(history, stream) ?? Infinity;
    const salvage = (path: "resistant" | "progressed", law: Law | undefined, history: readonly number[]): void => {
      for (const given of law ? [0, 1] : [])
        this.add(path, frontline, given, weight * (law?.meanTime([...history, given]) ?? 0));
    };
    const [resistance, response] = [drawn("resistance", entry), drawn("response", entry)];
    const first = Math.min(resistance, response, drawn("earlyDeath", entry));
    this.common[frontline] += weight * Math.exp(first);
    const history = [...entry, first];
    if (first === resistance) salvage("resistant", laws.resistantDeath, history);
    else if (first === response) {
      const progression = drawn("progression", history);
      const second = Math.min(progression, drawn("responseDeath", history));
      this.common[frontline] += weight * Math.exp(second);
      if (second === progression) salvage("progressed", laws.progressionDeath, [...history, second]);
    }
  }

  of(name: string): number {
    const { frontline, afterResistance, afterProgression } = regimeOf(name);
    return (
      this.common[frontline] +
      this.resistant[2 * frontline + afterResistance] +
      this.progressed[2 * frontline + afterProgression]
    );
  }

  /** The difference, if two are compared, and then each regime. */
  terms(names: readonly string[], compare?: readonly string[]): number[] {
    return [...(compare ? [this.of(compare[0]) - this.of(compare[1])] : []), ...names.map((name) => this.of(name))];
  }
}
