// One variance formula for four outcomes: each arm has a part between clusters and a part within them.
import { combinedDf } from "../../src/estimators/parallel/satterthwaite.ts";
import type { ByArm } from "../../src/models/glm/restricted-risks.ts";
import { ensured } from "../../src/study/validate.ts";
import { analysedSizes, harmonicSizes, type AnalysedSizes } from "../shared/analysed-sizes.ts";
import { treatedShare } from "../shared/arms.ts";
import { armLevels, armsOfTotal, effectiveClusters } from "../shared/parallel/effect.ts";
import { eventProbability, martingaleIcc } from "../shared/parallel/survival.ts";
import { clusterMeanVariance } from "../shared/unequal-sizes.ts";
import { testOf } from "./analyses.ts";
import { sizesOf, type ClusterParallel } from "./inputs.ts";

export const armShares = ({ allocation }: ClusterParallel): [number, number] => [
  1 - treatedShare(allocation),
  treatedShare(allocation),
];

export const iccOf = (study: ClusterParallel): number =>
  study.icc ?? martingaleIcc(study, armShares(study), ensured(study.kendallTau));

export interface Parts {
  readonly between: number;
  readonly within: number;
}

/** Control, then treated. */
export function varianceParts(study: ClusterParallel, levels = armLevels(study)): Parts[] {
  const { sd = 1, r2Cluster = 0, r2Individual = 0, rateCv = 0, exposure = 1, margin = 1 } = study;
  if (study.outcome === "count") {
    // The contrast is the treated rate less the margin times the control rate.
    const weights = [margin * margin, 1];
    return levels.map((rate, arm) => ({
      between: weights[arm] * (rateCv * rate) ** 2,
      within: (weights[arm] * rate) / exposure,
    }));
  }
  const icc = iccOf(study);
  const common = study.outcome === "survival" ? 1 / eventProbability(study, armShares(study)) : sd * sd;
  return levels.map((level) => {
    const total = study.outcome === "binary" ? level * (1 - level) : common;
    return { between: total * icc * (1 - r2Cluster), within: total * (1 - icc) * (1 - r2Individual) };
  });
}

export const analysedSize = (study: ClusterParallel): number => sizesOf(study).mean * (1 - study.attrition);

/** The clusters as the analysis finds them: their sizes after losses, and each arm's number as the variance feels it. */
export interface Analysed extends AnalysedSizes {
  readonly arms: ByArm;
}

/** `isUnlimited` takes clusters as large as can be. */
export function analysedOf(study: ClusterParallel, isUnlimited = false): Analysed {
  const [enrolled, isUnweighted] = [sizesOf(study), study.sizeAdjustment === "unweighted"];
  const sizes = isUnlimited
    ? { kept: 1, mean: Infinity, cv: isUnweighted ? 0 : enrolled.cv }
    : isUnweighted
      ? harmonicSizes([enrolled, study.attrition])
      : analysedSizes(enrolled, study.attrition);
  return { ...sizes, arms: effectiveClusters(study, armsOfTotal(study.clusters, study.allocation), sizes.kept) };
}

/** u: the variance of one cluster's mean. */
export const unitVariance = ({ sizeAdjustment }: ClusterParallel, { mean, cv }: Analysed, parts: Parts): number =>
  parts.between === 0
    ? parts.within / mean
    : clusterMeanVariance(parts.between, parts.within, mean, { clusterSizeCv: cv, sizeAdjustment });

/** V, the sum of each arm's u/k. */
export function variance(study: ClusterParallel, analysed = analysedOf(study), parts = varianceParts(study)): number {
  const [control, treated] = parts.map((own, arm) => unitVariance(study, analysed, own) / analysed.arms[arm]);
  return control + treated;
}

/** What the analysis's own rule comes to in a typical trial. An arm is worth fewer clusters if their weights vary. */
function expectedDf(study: ClusterParallel, { arms, mean, cv }: Analysed): number {
  const [{ between, within }] = varianceParts(study);
  const isWeightedBySize = study.sizeAdjustment === "inflated" || between === 0;
  const weightCv = isWeightedBySize ? cv : cv / Math.sqrt(1 + (between * mean) / within);
  const dfs = arms.map((clusters) => Math.max(1, (clusters - 1) / (1 + weightCv ** 2)));
  return combinedDf([1 / arms[0], 1 / arms[1]], dfs);
}

export function degreesOfFreedom(study: ClusterParallel, analysed = analysedOf(study)): number {
  if (study.test === "z") return Infinity;
  const residual = Math.max(1, study.clusters * analysed.kept - 2);
  const isWeighted = study.dfMethod === "satterthwaite" && testOf(study) === "ratio";
  const share = isWeighted ? Math.min(1, expectedDf(study, analysed) / residual) : 1;
  return study.df ?? Math.max(1, share * (residual - study.clusterCovariates));
}
