// The chances of the cluster sizes that a trial is generated with.
import { gammaCdf, gammaQuantile } from "../numerics/distributions.ts";

export interface ClusterSizes {
  readonly mean: number;
  readonly cv: number;
  /** In place of a gamma distribution: every whole size from the first to the second is equally likely. */
  readonly range?: readonly number[];
  /** Smaller gamma draws are raised to this. The default is 1. */
  readonly least?: number;
}

function chanceUpTo({ mean, cv, range, least = 1 }: ClusterSizes, size: number): number {
  if (range) return Math.min(1, Math.max(0, (size - range[0] + 1) / (range[1] - range[0] + 1)));
  if (cv <= 1e-6) return Math.min(1, Math.max(0, size + 1 - mean));
  return size < least ? 0 : gammaCdf((size + 0.5) / (mean * cv * cv), 1 / (cv * cv));
}

function extent({ mean, cv, range, least = 1 }: ClusterSizes): readonly number[] {
  if (range) return range;
  if (cv <= 1e-6) return [Math.floor(mean), Math.floor(mean) + 1];
  return [least, Math.max(least, Math.ceil(2 * mean * cv * cv * gammaQuantile(1 - 1e-9, 1 / (cv * cv))))];
}

/** Neighbours are pooled where there would be more than `count` of them. */
export function sizeDistribution(sizes: ClusterSizes, count = 5000): (readonly [size: number, chance: number])[] {
  const [least, most] = extent(sizes);
  const upTo = (size: number): number => (size >= most ? 1 : chanceUpTo(sizes, size));
  const width = Math.ceil((most - least + 1) / count);
  return Array.from({ length: Math.ceil((most - least + 1) / width) }, (_, index) => {
    const first = least + index * width;
    const last = Math.min(most, first + width - 1);
    return [(first + last) / 2, upTo(last) - upTo(first - 1)] as const;
  }).filter(([, chance]) => chance > 0);
}

/** E[aᴺ]: the chance that a cluster loses everyone. */
export function emptyChance(sizes: ClusterSizes, attrition: number): number {
  let [chance, below] = [0, 0];
  for (let size = 0; attrition ** size > 1e-12 && below < 1; size++) {
    const upTo = chanceUpTo(sizes, size);
    chance += (upTo - below) * attrition ** size;
    below = upTo;
  }
  return chance;
}
