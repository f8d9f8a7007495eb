import { roundUp } from "../../src/numerics/rounding.ts";
import { InputError, refuse } from "../../src/study/errors.ts";
import { formatChance, formatInput, formatShare } from "../../src/study/format.ts";
import type { Solved } from "../../src/study/results.ts";
import type { Formula } from "../core/design.ts";
import { armsOfTotal, describeTest, largerEffect, searchForEffect } from "../shared/parallel/effect.ts";
import { eventProbability } from "../shared/parallel/survival.ts";
import { powerOf, type TestDetails } from "../core/power.ts";
import { solve, type Unknown } from "../core/solver.ts";
import { sizesOf, type ClusterParallel } from "./inputs.ts";
import { cheapestDesign, clusterRange, costOf, minClusters, optimalClusterSize, sizeRange } from "./sizes.ts";
import { comparison, failureChance, isCorrected, maxPower, power, publishedComparison, signal } from "./power.ts";
import { analysedOf, analysedSize, armShares, degreesOfFreedom, iccOf, variance, varianceParts } from "./variance.ts";

import { warnings } from "./warnings.ts";

function unknown(study: ClusterParallel, key: string): Unknown {
  if (key === "clusters") return { ...clusterRange(study), advice: () => largerEffect(study) };
  const raise = `Raise \`clusters\` from ${study.clusters}`;
  if (key === "clusterSize") return { ...sizeRange, advice: () => ({ key: "clusters", message: `${raise}.` }) };
  return {
    ...searchForEffect(study, key, (value) => signal({ ...study, [key]: value })),
    advice: () => ({ key: "clusters", message: `${raise}, or try the other \`direction\`.` }),
  };
}

function checkFloor(study: ClusterParallel): void {
  if (maxPower(study) > study.power) return;
  const floor = minClusters(study);
  if (floor === undefined) throw new InputError(largerEffect(study));
  refuse(
    "clusters",
    `\`clusters\` is ${study.clusters}, but must be at least ${formatInput(floor)} for ${formatShare(study.power)} power. However large they are, ${study.clusters} clusters give at most ${formatChance(maxPower(study))}.`,
  );
}

function solveBothSizes(given: ClusterParallel): { study: ClusterParallel; solved: Solved } | undefined {
  if (given.solveFor === "clusterSize") checkFloor(given);
  if (given.solveFor !== "clusters" || !Number.isNaN(sizesOf(given).mean)) return undefined;
  const study = cheapestDesign(given);
  if (!study) throw new InputError(largerEffect(given));
  const powerAt = (clusters: number): number => power({ ...study, clusters });
  return { study, solved: solve("clusters", powerAt, study.power, clusterRange(study)) };
}

export type ClusterParallelDetails = TestDetails & {
  readonly treatedClusters: number;
  readonly controlClusters: number;
  readonly analysedClusters: number;
  readonly analysedParticipants: number;
  /** The published formula's power, where the recommended analysis has another. */
  readonly waldPower?: number;
  readonly variance: number;
  readonly designEffect: number;
  readonly minClusters?: number;
  readonly maxPower: number;
  readonly eventProbability?: number;
  readonly events?: number;
  readonly martingaleIcc?: number;
  readonly cost?: number;
  readonly optimalClusterSize?: number;
};

function details(study: ClusterParallel): ClusterParallelDetails {
  const [controlClusters, treatedClusters] = armsOfTotal(study.clusters, study.allocation);
  const analysedParticipants = study.clusters * analysedSize(study);
  const analysed = analysedOf(study);
  const independent = varianceParts(study).map(({ between, within }) => ({ between: 0, within: between + within }));
  const unclustered = variance(study, { ...analysed, mean: analysedSize(study) / analysed.kept }, independent);
  const chance = study.outcome === "survival" ? eventProbability(study, armShares(study)) : undefined;
  return {
    treatedClusters,
    controlClusters,
    analysedClusters: study.clusters * analysed.kept,
    analysedParticipants,
    ...(isCorrected(study) && { waldPower: powerOf(publishedComparison(study), study) }),
    variance: variance(study),
    designEffect: variance(study) / unclustered,
    minClusters: minClusters(study),
    maxPower: maxPower(study),
    ...(chance !== undefined && {
      eventProbability: chance,
      events: chance * analysedParticipants,
      martingaleIcc: iccOf(study),
    }),
    ...(study.clusterCost !== undefined && { cost: costOf(study), optimalClusterSize: optimalClusterSize(study) }),
    ...describeTest(study, degreesOfFreedom(study)),
  };
}

export const formula: Formula<ClusterParallel> = {
  power,
  comparison: (study) => comparison(study),
  unknown,
  solve: solveBothSizes,
  failureChance,
  details,
  warnings,
  participants: (study) => roundUp(study.clusters * sizesOf(study).mean),
};
