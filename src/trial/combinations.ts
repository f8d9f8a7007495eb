// Features that do not go together. Validation, the form and a test of every pair read these tables.
import { refuse } from "../study/errors.ts";
import type { Draft } from "../study/fields.ts";

export interface Conflict {
  /** Each is a key, a key with one value, such as `randomisation=matched`, or a number in use only when it is not 0, such as `r2Cluster>0`. */
  readonly keys: readonly [string, string];
  /** A sentence that says why, and what to do. */
  readonly reason: string;
}

/** Each of one list with each of the other. The lists are parted by spaces. */
export const conflicting = (these: string, those: string, reason: string): Conflict[] =>
  these.split(" ").flatMap((one) => those.split(" ").map((other) => ({ keys: [one, other] as const, reason })));

/** Those of every design. A design adds the `conflicts` of its own additions. */
export const conflicts: readonly Conflict[] = [
  { keys: ["tailDf", "skewness"], reason: "An error is either skewed or heavy-tailed. Keep one." },
];

export const keyOfUse = (use: string): string => use.split(/[=>]/)[0];

function uses(study: Draft, use: string): boolean {
  const [key, sign, wanted] = use.split(/([=>])/);
  const value = study[key];
  if (sign === "=") return wanted === "pair" ? Array.isArray(value) : String(value) === wanted;
  return sign ? !!Number(value) : value !== undefined || study.solveFor === key;
}

/** What stands in the way of adding a key, or one value of it, to a study. Its keys are the new one and then the other. */
export function conflictOf(use: string, study: Draft, own: readonly Conflict[] = []): Conflict | undefined {
  const isNew = (each: string): boolean => each === use || each === `${use}>0`;
  for (const { keys, reason } of [...conflicts, ...own]) {
    const other = keys.some(isNew) && keys.find((each) => !isNew(each));
    if (other && uses(study, other)) return { keys: [keyOfUse(use), keyOfUse(other)], reason };
  }
  return undefined;
}

function named(use: string): string {
  const value = use.split("=")[1];
  return `\`${keyOfUse(use)}\`${value === "pair" ? " as a pair" : value ? ` set to "${value}"` : ""}`;
}

export function checkCombinations(study: Draft, own: readonly Conflict[] = []): void {
  for (const { keys, reason } of [...conflicts, ...own]) {
    if (keys.every((use) => uses(study, use)))
      refuse(keyOfUse(keys[0]), `${named(keys[0])} cannot be used with ${named(keys[1])}. ${reason}`);
  }
}
