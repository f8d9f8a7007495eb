import { sizesOf, type ClusterParallel } from "../../../calculators/cluster-parallel/inputs.ts";
import { gammaCdf, gammaQuantile } from "../../../src/numerics/distributions.ts";
import type { Stream } from "../../../src/random/stream.ts";
import { drawClusterSize } from "../../../src/trial/sizes.ts";

export function sizeDrawer(study: ClusterParallel): (stream: Stream) => number {
  const { mean, cv } = sizesOf(study);
  const [smallest, largest] = study.clusterSizeRange ?? [];
  if (smallest !== undefined && largest !== undefined)
    return (stream) => smallest + stream.index(largest - smallest + 1);
  return (stream) => Math.max(cv > 1e-6 ? 2 : 1, drawClusterSize(stream, mean, cv));
}

/** The sizes that `sizeDrawer` gives, with their chances. Neighbours are pooled where there are very many. */
export function sizeDistribution(study: ClusterParallel): (readonly [size: number, chance: number])[] {
  const { mean, cv } = sizesOf(study);
  const shape = 1 / (cv * cv);
  const isGamma = !study.clusterSizeRange && cv > 1e-6;
  const [least, most] = study.clusterSizeRange ?? [
    isGamma ? 2 : Math.floor(mean),
    isGamma ? Math.max(2, Math.ceil((2 * mean * gammaQuantile(1 - 1e-9, shape)) / shape)) : Math.floor(mean) + 1,
  ];
  const upTo = (size: number): number => {
    if (size < least || size >= most) return Number(size >= most);
    if (isGamma) return gammaCdf(((size + 0.5) * shape) / mean, shape);
    return study.clusterSizeRange ? (size - least + 1) / (most - least + 1) : most - mean;
  };
  const width = Math.ceil((most - least + 1) / 5000);
  return Array.from({ length: Math.ceil((most - least + 1) / width) }, (_, index) => {
    const first = least + index * width;
    const last = Math.min(most, first + width - 1);
    return [(first + last) / 2, upTo(last) - upTo(first - 1)] as const;
  }).filter(([, chance]) => chance > 0);
}

/** How far a treated cluster of a given size moves, on the outcome's, logit or log scale. */
export function sizeShift(study: ClusterParallel): (size: number) => number {
  const { sizeEffect = 0, sizeModifier } = study;
  const { mean } = sizesOf(study);
  return (size) =>
    sizeEffect * (sizeModifier === "quadratic-log" ? (size / mean) ** 2 * Math.log(size) : size / mean - 1);
}
