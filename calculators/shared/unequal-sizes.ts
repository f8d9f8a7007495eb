import type { Warning } from "../../src/study/results.ts";

export interface SizeVariation {
  readonly clusterSizeCv: number;
  readonly sizeAdjustment: "inflated" | "efficient" | "unweighted";
}

/**
 * The variance of a cluster's mean, from its between- and within-cluster parts, allowing for unequal sizes.
 * `inflated` is Eldridge, Ashby and Kerry's design effect; `efficient` is van Breukelen, Candel and Berger's
 * approximation for clusters weighted by their precision.
 */
export function clusterMeanVariance(between: number, within: number, size: number, variation: SizeVariation): number {
  const cvSquared = variation.clusterSizeCv ** 2;
  if (variation.sizeAdjustment === "inflated") return between * (1 + cvSquared) + within / size;
  const equalSizes = between + within / size;
  const reliability = between / equalSizes;
  return equalSizes / (1 - cvSquared * reliability * (1 - reliability));
}

export function sizeCvWarnings({ clusterSizeCv, sizeAdjustment }: SizeVariation): Warning[] {
  if (sizeAdjustment !== "efficient" || clusterSizeCv <= 1) return [];
  const message =
    "The efficient allowance for unequal sizes is an approximation that weakens above a CV of 1. Check by simulation.";
  return [{ code: "large-size-cv", message, key: "clusterSizeCv" }];
}
