// What a plan's randomisation means for its formula, its checks and its words.
import { refuse, show } from "../../src/study/errors.ts";
import type { Stratification } from "../../src/trial/cluster-keys.ts";

/**
 * The size of an arm as the variance feels it. A binomial count of mean μ, whose units each have the chance p of
 * being in it, has a harmonic mean of about μ − (1 − p).
 */
export const harmonicSize = (expected: number, chance: number): number => Math.max(1e-9, expected - (1 - chance));

const greatestDivisor = (a: number, b: number): number => (b === 0 ? a : greatestDivisor(b, a % b));

export const leastMultiple = (a: number, b: number): number => (a * b) / greatestDivisor(a, b);

/** The smallest block that holds the arms in these proportions. */
export const smallestBlock = (counts: readonly number[]): number =>
  counts.reduce((total, count) => total + count) / counts.reduce(greatestDivisor);

/** Refuses a block that cannot be divided as planned. It must be a multiple of each of `smallest`. */
export function checkBlocks({ blockSize }: Stratification, ...smallest: readonly number[]): void {
  const step = smallest.reduce(leastMultiple);
  if ([blockSize ?? []].flat().every((length) => length % step === 0)) return;
  refuse(
    "blockSize",
    `\`blockSize\` is ${show(blockSize)}, but must be a multiple of ${step}, such as ${2 * step}, to divide a block as planned.`,
  );
}

/** For a protocol, which must never state the block size. Nothing for the usual trial, whose arms are fixed. */
export function randomisationSentences({ randomisation, blockSize }: Stratification): string[] {
  if (randomisation === "simple") return ["Randomisation will be simple, so the arms' sizes are those expected."];
  const parts = [
    randomisation === "stratified" && "stratified",
    blockSize && `in permuted blocks${[blockSize].flat().length > 1 ? " of varying size" : ""}`,
  ].filter(Boolean);
  return parts.length > 0 ? [`Randomisation will be ${parts.join(", ")}.`] : [];
}
