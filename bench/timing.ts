import { formatNumber } from "../src/study/format.ts";

/** Runs for a fraction of a second, and gives the milliseconds that one call took. */
export type Batch = () => number | Promise<number>;

/** Each batch goes on from the call at which the last one stopped. */
export function batchOf(action: (call: number) => unknown, batchTime = 100): () => number {
  let call = 0;
  return () => {
    const [start, first] = [performance.now(), call];
    for (let group = 1; performance.now() - start < batchTime; group = Math.ceil((call - first) / 8)) {
      for (let left = group; left > 0; left--) action(call++);
    }
    return (performance.now() - start) / (call - first);
  };
}

const median = (times: readonly number[]): number => times.toSorted((a, b) => a - b)[times.length >> 1];

/** Milliseconds for one call: the median of five batches, after a sixth that warms the code up. */
export function timeOf(action: (call: number) => unknown, batchTime?: number): number {
  return median(Array.from({ length: 6 }, batchOf(action, batchTime)).slice(1));
}

const rounds = 30;

/**
 * Each side's mean over many short batches, after some that warm it up. The sides take turns, because a shared machine's
 * speed can halve from one second to the next.
 */
export async function timesInTurn(sides: readonly Batch[]): Promise<number[]> {
  const means = sides.map(() => 0);
  for (let round = -4; round < rounds; round++) {
    for (const [index, side] of sides.entries()) {
      const time = await side();
      if (round >= 0) means[index] += time / rounds;
    }
  }
  return means;
}

export function formatTime(milliseconds: number): string {
  if (milliseconds >= 1000) return `${formatNumber(milliseconds / 1000)} s`;
  return milliseconds >= 1 ? `${formatNumber(milliseconds)} ms` : `${formatNumber(1000 * milliseconds)} µs`;
}
