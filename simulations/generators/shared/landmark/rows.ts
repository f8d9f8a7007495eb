import type { Stream } from "../../../../src/random/stream.ts";
import { checkTrialSize } from "../../../../src/trial/sizes.ts";

/** Columns for one trial at a time, the first of which numbers the rows. */
export function columnsFor<Name extends string>(n: number, names: readonly Name[]): Record<Name | "id", Float64Array> {
  checkTrialSize("n", "rows", n);
  const id = new Float64Array(n).map((_, row) => row + 1);
  const entries = [["id", id], ...names.map((name) => [name, new Float64Array(n)])];
  return Object.fromEntries(entries) as Record<Name | "id", Float64Array>;
}

/** A Weibull time as a share of the landmark, where its cumulative hazard is `total`. It is above 1 if it comes later. */
export function drawShare(stream: Stream, total: number, shape: number): number {
  if (total === 0) return Infinity;
  const share = stream.exponential() / total;
  return shape === 1 || share > 1 ? share : share ** (1 / shape);
}
