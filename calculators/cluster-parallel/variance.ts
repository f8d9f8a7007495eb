// One variance formula for four outcomes: each arm has a part between clusters and a part within them.
import { ensured } from "../../src/study/validate.ts";
import { treatedShare } from "../shared/arms.ts";
import {
  armLevels,
  armsOfTotal,
  distanceFromNull,
  effectiveArms,
  nullLevels,
  powerTest,
} from "../shared/parallel/effect.ts";
import { eventProbability, martingaleIcc } from "../shared/parallel/survival.ts";
import { powerOf, waldPower, type Comparison } from "../core/power.ts";
import { clusterMeanVariance } from "../shared/unequal-sizes.ts";
import { sizesOf, type ClusterParallel } from "./inputs.ts";

export const armShares = ({ allocation }: ClusterParallel): [number, number] => [
  1 - treatedShare(allocation),
  treatedShare(allocation),
];

export const iccOf = (study: ClusterParallel): number =>
  study.icc ?? martingaleIcc(study, armShares(study), ensured(study.kendallTau));

interface Parts {
  readonly between: number;
  readonly within: number;
}

/** Control, then treated. */
export function varianceParts(study: ClusterParallel): Parts[] {
  const { sd = 1, r2Cluster = 0, r2Individual = 0, rateCv = 0, exposure = 1, margin = 1 } = study;
  return armLevels(study).map((level, arm) => {
    if (study.outcome === "count") {
      // The contrast is the treated rate less the margin times the control rate.
      const weight = arm === 0 ? margin * margin : 1;
      return { between: weight * (rateCv * level) ** 2, within: (weight * level) / exposure };
    }
    const total =
      study.outcome === "survival"
        ? 1 / eventProbability(study, armShares(study))
        : study.outcome === "binary"
          ? level * (1 - level)
          : sd * sd;
    const icc = iccOf(study);
    return { between: total * icc * (1 - r2Cluster), within: total * (1 - icc) * (1 - r2Individual) };
  });
}

export const analysedSize = (study: ClusterParallel): number => sizesOf(study).mean * (1 - study.attrition);

/** Sums a cluster's variance over each arm's number of clusters. */
export function overClusters(study: ClusterParallel, perCluster: (parts: Parts, arm: number) => number): number {
  const arms = effectiveArms(study, armsOfTotal(study.clusters, study.allocation));
  return varianceParts(study).reduce((total, parts, arm) => total + perCluster(parts, arm) / arms[arm], 0);
}

/** `size` may be Infinity. `weights` multiply each arm's part. */
export function variance(study: ClusterParallel, size = analysedSize(study), weights = [1, 1]): number {
  const variation = { clusterSizeCv: sizesOf(study).cv, sizeAdjustment: study.sizeAdjustment };
  return overClusters(
    study,
    ({ between, within }, arm) =>
      weights[arm] * (between === 0 ? within / size : clusterMeanVariance(between, within, size, variation)),
  );
}

export const degreesOfFreedom = (study: ClusterParallel): number =>
  study.test === "z" ? Infinity : (study.df ?? study.clusters - 2 - study.clusterCovariates);

/** Rates are compared as a difference, and not as a ratio. */
export function comparison(study: ClusterParallel, size?: number): Comparison {
  const distance = distanceFromNull(study);
  return {
    ...powerTest(study, degreesOfFreedom(study)),
    effect: study.outcome === "count" && distance !== 0 ? armLevels(study)[1] - nullLevels(study)[1] : distance,
    information: 1 / variance(study, size),
  };
}

export function signal(study: ClusterParallel): number {
  const { effect, information } = comparison(study);
  return effect === 0 ? 0 : Math.abs(effect) * Math.sqrt(information);
}

export const powerOfSignal = (study: ClusterParallel, standardErrors: number): number =>
  waldPower(standardErrors, powerTest(study, degreesOfFreedom(study)));

export const power = (study: ClusterParallel): number => powerOf(comparison(study), study);

/** The power that these clusters approach as they grow. */
export const maxPower = (study: ClusterParallel): number => powerOf(comparison(study, Infinity), study);
