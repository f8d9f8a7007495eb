// Diagnostics of Markov chains, each split in half so that a drift within one shows as a disagreement.
import { spreadOf } from "./standardise.ts";
import { sum } from "./sums.ts";

export interface Convergence {
  /** The potential scale reduction: near 1 once the halves agree. */
  readonly rHat: number;
  /** How many independent draws would estimate the mean as well. */
  readonly effectiveDraws: number;
}

/** The chains have one length, of at least 4. */
export function convergenceOf(chains: readonly Float64Array[]): Convergence {
  const length = chains[0].length >> 1;
  const halves = chains.flatMap((chain) => [chain.subarray(0, length), chain.subarray(-length)]);
  const spreads = halves.map(spreadOf);
  const draws = halves.length * length;
  const within = sum(spreads.map(({ sd }) => sd ** 2)) / halves.length;
  if (!(within > 0)) return { rHat: 1, effectiveDraws: draws };
  const pooled = (within * (length - 1)) / length + spreadOf(spreads.map(({ mean }) => mean)).sd ** 2;

  function correlationAt(lag: number): number {
    let squares = 0;
    for (const half of halves)
      for (let step = lag; step < length; step++) squares += (half[step] - half[step - lag]) ** 2;
    return 1 - squares / (halves.length * (length - lag)) / (2 * pooled);
  }
  // Geyer's rule: pairs of correlations are summed while they stay positive, and are not allowed to rise.
  let time = -1;
  for (let lag = 0, pair = Infinity; lag + 1 < length; lag += 2) {
    pair = Math.min(pair, correlationAt(lag) + correlationAt(lag + 1));
    if (pair <= 0) break;
    time += 2 * pair;
  }
  return { rHat: Math.sqrt(pooled / within), effectiveDraws: draws / Math.max(1, time) };
}
