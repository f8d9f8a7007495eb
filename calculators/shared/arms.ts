// Two arms of whole units.
import { roundHalfUp } from "../../src/numerics/rounding.ts";
import { refuse } from "../../src/study/errors.ts";
import type { UnknownSize } from "../core/solver.ts";

const fewestPerArm = 2;

/** The smallest total, up to 20, that an allocation divides into whole arms; 0.667 counts as two in three. Else 1. */
export function allocationBlock(allocation: number): number {
  for (let block = 2; block <= 20; block++) {
    if (Math.abs(Math.round(allocation * block) / block - allocation) <= 0.0005) return block;
  }
  return 1;
}

/** The share treated, with a rounded fraction such as 0.667 made exact. */
export function treatedShare(allocation: number): number {
  const block = allocationBlock(allocation);
  return block > 1 ? Math.round(allocation * block) / block : allocation;
}

export function armSizes(total: number, allocation: number): { treated: number; control: number } {
  const treated = roundHalfUp(treatedShare(allocation) * total);
  return { treated, control: total - treated };
}

function hasTwoArms(total: number, allocation: number): boolean {
  const { treated, control } = armSizes(total, allocation);
  return Math.min(treated, control) >= fewestPerArm;
}

/** The totals, from `least` up, that the solver may try. */
export function wholeArms(allocation: number, most: number, least = 1): UnknownSize {
  const step = allocationBlock(allocation);
  let first = step * Math.ceil(least / step);
  while (!hasTwoArms(first, allocation)) first += step;
  return { kind: "size", least: first, most, step };
}

/** Refuses a given total that leaves an arm with fewer than two units. */
export function checkArms(key: string, total: number, allocation: number): void {
  if (hasTwoArms(total, allocation)) return;
  let least = total;
  while (!hasTwoArms(least, allocation)) least++;
  refuse(
    key,
    `\`${key}\` is ${total}, but must be at least ${least} to put ${fewestPerArm} in each arm when \`allocation\` is ${allocation}.`,
  );
}
