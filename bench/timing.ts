import { formatNumber } from "../src/study/format.ts";

/** Milliseconds for one call: the median of five batches, after a sixth that warms the code up. */
export function timeOf(action: (call: number) => unknown, batchTime = 150): number {
  let call = 0;
  const batches = Array.from({ length: 6 }, () => {
    const [start, first] = [performance.now(), call];
    for (let group = 1; performance.now() - start < batchTime; group = Math.ceil((call - first) / 8)) {
      for (let left = group; left > 0; left--) action(call++);
    }
    return (performance.now() - start) / (call - first);
  });
  return batches.slice(1).sort((a, b) => a - b)[2];
}

export function formatTime(milliseconds: number): string {
  if (milliseconds >= 1000) return `${formatNumber(milliseconds / 1000)} s`;
  return milliseconds >= 1 ? `${formatNumber(milliseconds)} ms` : `${formatNumber(1000 * milliseconds)} µs`;
}
