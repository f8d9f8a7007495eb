import { sizesOf, type ClusterParallel } from "../../../calculators/cluster-parallel/inputs.ts";

import type { Stream } from "../../../src/random/stream.ts";
import { drawClusterSize } from "../../../src/trial/sizes.ts";

export function sizeDrawer(study: ClusterParallel): (stream: Stream) => number {
  const { mean, cv } = sizesOf(study);
  const [smallest, largest] = study.clusterSizeRange ?? [];
  if (smallest !== undefined && largest !== undefined)
    return (stream) => smallest + stream.index(largest - smallest + 1);
  return (stream) => Math.max(cv > 1e-6 ? 2 : 1, drawClusterSize(stream, mean, cv));
}

/** How far a treated cluster of a given size moves, on the outcome's, logit or log scale. */
export function sizeShift(study: ClusterParallel): (size: number) => number {
  const { sizeEffect = 0, sizeModifier } = study;
  const { mean } = sizesOf(study);
  return (size) =>
    sizeEffect * (sizeModifier === "quadratic-log" ? (size / mean) ** 2 * Math.log(size) : size / mean - 1);
}
