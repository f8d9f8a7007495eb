import { roundUp } from "../../src/numerics/rounding.ts";
import { InputError, refuse } from "../../src/study/errors.ts";
import { formatChance, formatInput, formatShare } from "../../src/study/format.ts";
import type { Solved } from "../../src/study/results.ts";
import type { Formula } from "../core/design.ts";
import { normalQuantile } from "../../src/numerics/distributions.ts";
import { hasStrata } from "../../src/trial/strata.ts";
import { strataCount } from "../shared/parallel/strata.ts";
import { armsOfTotal, criticalEffect, describeTest, largerEffect, searchForEffect } from "../shared/parallel/effect.ts";
import { eventProbability } from "../shared/parallel/survival.ts";
import { powerOf, type TestDetails } from "../core/power.ts";
import { solve, type Unknown } from "../core/solver.ts";
import { sizesOf, type ClusterParallel } from "./inputs.ts";
import { cheapestDesign, clusterRange, costOf, minClusters, optimalClusterSize, rangeWithin } from "./sizes.ts";
import { comparison, failureChance, isCorrected, maxPower, power, publishedComparison, signal } from "./power.ts";
import {
  analysedOf,
  analysedSize,
  armIccs,
  armShares,
  balancedVariance,
  baselineSlope,
  degreesOfFreedom,
} from "./variance.ts";
import { iccOf, outcomeParts, variance, varianceParts } from "./variance.ts";
import { warnings } from "./warnings.ts";

export const sizesWithin = ["clusterSize", "subclusterSize", "subclusters"];

/** A k allows risks only up to 1/(1 + k²), and means only above 0. */
function limitOf({ riskCv, controlMean, sd = 1 }: ClusterParallel, key: string, limit: number): number {
  if (riskCv !== undefined) return Math.min(limit, (1 - 1e-9) / (1 + riskCv ** 2));
  return controlMean === undefined
    ? limit
    : Math.max(limit, ((1e-9 - 1) * controlMean) / (key === "effectSize" ? sd : 1));
}

function unknown(study: ClusterParallel, key: string): Unknown {
  if (key === "clusters") return { ...clusterRange(study), advice: () => largerEffect(study) };
  const raise = `Raise \`clusters\` from ${study.clusters}`;
  if (sizesWithin.includes(key))
    return { ...rangeWithin(study, key), advice: () => ({ key: "clusters", message: `${raise}.` }) };
  const search = searchForEffect(study, key, (value) => signal({ ...study, [key]: value }));
  return {
    ...search,
    limit: limitOf(study, key, search.limit),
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
  if (sizesWithin.includes(given.solveFor))
    checkFloor(given.solveFor === "subclusters" ? { ...given, subclusters: Infinity } : given);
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
  readonly strata?: number;
  /** With a `subclusterSize`: the cluster's total. */
  readonly clusterSize?: number;
  readonly controlIcc?: number;
  readonly treatedIcc?: number;
  readonly hayesBennettPerArm?: number;
  readonly baselineSlope?: number;
  /** The power if the baseline were balanced exactly, as the published formula takes it. */
  readonly balancedPower?: number;
  /** The estimate that would be just significant. */
  readonly criticalEffect?: number;
  readonly cost?: number;
  readonly optimalClusterSize?: number;
};

/** Their rule takes the whole of a risk's variance as within clusters, and adds one cluster, or two for pairs. */
function hayesBennettPerArm(study: ClusterParallel): number | undefined {
  const { effect } = publishedComparison(study);
  if ((study.riskCv ?? study.meanCv ?? study.rateCv) === undefined || study.allocation !== 0.5 || effect === 0)
    return undefined;
  const [control, treated] = outcomeParts(study).map(
    ({ between, within }) => between + (within + (study.outcome === "binary" ? between : 0)) / analysedSize(study),
  );
  const z = normalQuantile(study.power) - normalQuantile(study.alpha / study.sides);
  return (study.randomisation === "matched" ? 2 : 1) + (z * z * (control + treated)) / effect ** 2;
}

function structureDetails(study: ClusterParallel): Partial<ClusterParallelDetails> {
  const analysed = analysedOf(study);
  const [controlIcc, treatedIcc] = (study.riskCv ?? study.meanCv) === undefined ? [] : armIccs(study);
  const balanced = { ...comparison(study), information: 1 / balancedVariance(study, analysed) };
  return {
    ...(hasStrata(study) && { strata: strataCount(study, study.clusters) }),
    ...(study.subclusterSize !== undefined && { clusterSize: sizesOf(study).mean }),
    ...{ controlIcc, treatedIcc, hayesBennettPerArm: hayesBennettPerArm(study) },
    ...(study.baseline && { baselineSlope: baselineSlope(study, analysed) }),
    ...(study.baseline === "ancova" && { balancedPower: powerOf(balanced, study) }),
  };
}

function details(study: ClusterParallel): ClusterParallelDetails {
  const [controlClusters, treatedClusters] = armsOfTotal(study.clusters, study.allocation);
  const analysedParticipants = study.clusters * (1 - study.clusterAttrition) * analysedSize(study);
  const analysed = analysedOf(study);
  const independent = varianceParts(study).map(({ between, within }) => ({ between: 0, within: between + within }));
  const mean = analysedParticipants / study.clusters / analysed.kept;
  const unclustered = variance(study, { ...analysed, mean, siteVariance: 0 }, independent);
  const critical = criticalEffect(study, comparison(study), (changes) => signal({ ...study, ...changes }));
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
    ...(study.clusterCost !== undefined && {
      cost: costOf(study),
      optimalClusterSize: study.baseline || study.subgroupShare ? undefined : optimalClusterSize(study),
    }),
    ...structureDetails(study),
    criticalEffect: Number.isFinite(critical) ? critical : undefined,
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
