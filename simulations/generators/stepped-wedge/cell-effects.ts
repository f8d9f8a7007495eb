// Normal effects of a cluster, or of a unit within it, in each period that is measured.
import type { Wedge } from "../../../calculators/stepped-wedge/inputs.ts";
import type { Stream } from "../../../src/random/stream.ts";

export type EffectDrawer = (stream: Stream, into: Float64Array) => void;

/** A shared draw and one for each period; or under decay, each period's from the last one's. */
export function cellEffectDrawer(
  { correlation }: Wedge,
  measured: readonly number[],
  cac: number,
  sd = 1,
): EffectDrawer {
  const isDecay = correlation === "decay";
  const kept = measured.map((period, j) =>
    !isDecay ? Math.sqrt(cac) : j === 0 ? 0 : cac ** (period - measured[j - 1]),
  );
  const fresh = kept.map((share) => Math.sqrt(1 - share * share));
  return (stream, into) => {
    let base = isDecay ? 0 : stream.normal();
    for (let j = 0; j < kept.length; j++) {
      const effect = kept[j] * base + (fresh[j] > 0 ? fresh[j] * stream.normal() : 0);
      into[j] = sd * effect;
      if (isDecay) base = effect;
    }
  };
}

/**
 * `sums` has `length` cells for each of the lowest units, and holds the cluster's own in its first. Every unit gets
 * those, and the effects of its own unit at each level.
 */
export function addUnitEffects(
  stream: Stream,
  levels: readonly { readonly units: number; readonly draw: EffectDrawer }[],
  sums: Float64Array,
  length: number,
): void {
  if (levels.length === 0) return;
  const effects = new Float64Array(length);
  for (let start = length; start < sums.length; start += length) sums.copyWithin(start, 0, length);
  for (const { units, draw } of levels) {
    for (let unit = 0; unit < units; unit++) {
      draw(stream, effects);
      for (let start = unit * length; start < sums.length; start += units * length)
        for (let j = 0; j < length; j++) sums[start + j] += effects[j];
    }
  }
}
