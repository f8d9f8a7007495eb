import { findRoot } from "../../src/numerics/roots.ts";
import { InputError, type Problem } from "../../src/study/errors.ts";
import { formatChance, formatInput, formatShare } from "../../src/study/format.ts";
import type { Solved } from "../../src/study/results.ts";

interface Search {
  /** When the target is out of reach: the input that would help, and how. Its message follows the solver's own. */
  readonly advice?: () => Problem;
}

/** A whole size: one of least, least + step, and so on up to `most`. */
export interface UnknownSize extends Search {
  readonly kind: "size";
  readonly least: number;
  readonly most: number;
  readonly step?: number;
  /** The formula takes any real size from this one up. Without it there is no unrounded solution. */
  readonly realFrom?: number;
  /** The power can dip as the size grows, so every size is tried in turn. */
  readonly isJagged?: boolean;
}

/** An effect between its null value and a limit, which may lie on either side. The limit itself must be computable. */
export interface UnknownEffect extends Search {
  readonly kind: "effect";
  readonly none: number;
  readonly limit: number;
}

export type Unknown = UnknownSize | UnknownEffect;

/** The advice when no size is enough. */
export const effectTooSmall = (key: string): Problem => ({
  key,
  message: `The effect that \`${key}\` gives is too small to detect.`,
});

type PowerAt = (value: number) => number;

/** A power that falls short only by rounding error has reached its target. */
export const reaches = (power: number, target: number): boolean => power >= target - 1e-12;

/** The smallest allowed size that reaches the target, or undefined if none does. */
export function smallestSize(powerAt: PowerAt, target: number, size: UnknownSize): number | undefined {
  const { least, most, step = 1 } = size;
  const last = Math.floor((most - least) / step);
  const isEnough = (steps: number): boolean => reaches(powerAt(least + steps * step), target);

  // Both ends are always sizes that were tried, so the answer is seen to reach the target and the one below to miss it.
  let [short, enough] = [-1, 0];
  while (!isEnough(enough)) {
    if (enough >= last) return undefined;
    [short, enough] = [enough, Math.min(last, size.isJagged ? enough + 1 : 2 * enough + 1)];
  }
  while (enough - short > 1) {
    const middle = Math.floor((short + enough) / 2);
    if (isEnough(middle)) enough = middle;
    else short = middle;
  }
  return least + enough * step;
}

function unreachable(key: string, target: number, best: number, at: number, { advice }: Search): InputError {
  const help = advice?.();
  const limit = `No value of \`${key}\` gives ${formatShare(target)} power: at the limit of ${formatInput(at)} it is ${formatChance(best)}.`;
  return new InputError({ key: help?.key ?? "power", message: `${limit} ${help?.message ?? "Lower `power`."}` });
}

function solveSize(key: string, powerAt: PowerAt, target: number, size: UnknownSize): Solved {
  const { least, most, step = 1, realFrom } = size;
  const value = smallestSize(powerAt, target, size);
  if (value === undefined) {
    const largest = least + Math.floor((most - least) / step) * step;
    throw unreachable(key, target, powerAt(largest), largest, size);
  }
  if (realFrom === undefined) return { key, value };
  if (powerAt(value) <= target) return { key, value, exact: value };
  const below = value === least ? realFrom : value - step;
  if (powerAt(below) > target) return { key, value };
  return { key, value, exact: findRoot((real) => powerAt(real) - target, below, value) };
}

function solveEffect(key: string, powerAt: PowerAt, target: number, effect: UnknownEffect): Solved {
  const { none, limit } = effect;
  if (reaches(powerAt(none), target)) {
    const message = `\`power\` is ${target}, which the test reaches with no effect at all. It must be above ${formatInput(powerAt(none))}.`;
    throw new InputError({ key: "power", message });
  }
  // Growing from the null finds the nearest root, even where the power falls again further out.
  let [near, best] = [none, 0];
  for (let share = 2 ** -24; share <= 1; share *= 2) {
    const far = share === 1 ? limit : none + share * (limit - none);
    const power = powerAt(far);
    if (power >= target) {
      const value = findRoot((candidate) => powerAt(candidate) - target, near, far);
      return { key, value, exact: value };
    }
    [near, best] = [far, power];
  }
  throw unreachable(key, target, best, limit, effect);
}

/** The one solver of every design. */
export function solve(key: string, powerAt: PowerAt, target: number, unknown: Unknown): Solved {
  const checked: PowerAt = (value) => {
    const power = powerAt(value);
    if (Number.isNaN(power)) throw new Error(`The power at ${key} = ${value} could not be computed.`);
    return power;
  };
  return unknown.kind === "size"
    ? solveSize(key, checked, target, unknown)
    : solveEffect(key, checked, target, unknown);
}
