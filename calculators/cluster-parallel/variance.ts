// One variance formula for four outcomes: each arm has a part between clusters and a part within them.
import { combinedDf } from "../../src/estimators/parallel/satterthwaite.ts";
import type { ByArm } from "../../src/models/glm/restricted-risks.ts";
import { ensured } from "../../src/study/validate.ts";
import { analysedSizes, harmonicSizes, type AnalysedSizes } from "../shared/analysed-sizes.ts";
import { treatedShare } from "../shared/arms.ts";
import { armLevels, armsOfTotal, effectiveClusters } from "../shared/parallel/effect.ts";
import { eventProbability, martingaleIcc } from "../shared/parallel/survival.ts";
import { clusterMeanVariance } from "../shared/unequal-sizes.ts";
import { imbalance, isPaired, pairing, strataCount } from "../shared/parallel/strata.ts";
import { testOf, usesStrata } from "./analyses.ts";
import { sizesOf, spentDf, type ClusterParallel } from "./inputs.ts";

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

/** Of one measurement, given the strata and covariates: control, then treated. */
export function outcomeParts(study: ClusterParallel, levels = armLevels(study)): Parts[] {
  const { sd = 1, r2Strata = 0, r2Cluster = 0, r2Individual = 0, rateCv = 0, exposure = 1, margin = 1 } = study;
  const { riskCv, meanCv, controlMean = 0 } = study;
  if (riskCv !== undefined)
    return levels.map((p) => ({ between: (riskCv * p) ** 2, within: Math.max(0, p * (1 - p) - (riskCv * p) ** 2) }));
  if (meanCv !== undefined) {
    const within = (sd * sd - (meanCv * controlMean) ** 2) * (1 - r2Individual);
    return levels.map((level) => ({ between: (meanCv * (controlMean + level)) ** 2, within }));
  }
  if (study.outcome === "count") {
    // The contrast is the treated rate less the margin times the control rate.
    const weights = [margin * margin, 1];
    return levels.map((rate, arm) => ({
      between: weights[arm] * (rateCv * rate) ** 2,
      within: (weights[arm] * rate) / exposure,
    }));
  }
  const icc = iccOf(study);
  const { subclusterIcc = icc, subclusters = 1 } = study;
  const common = study.outcome === "survival" ? 1 / eventProbability(study, armShares(study)) : sd * sd;
  return levels.map((level) => {
    const total = study.outcome === "binary" ? level * (1 - level) : common;
    return {
      between: total * icc * (1 - r2Strata) * (1 - r2Cluster) + (total * (subclusterIcc - icc)) / subclusters,
      within: total * (1 - subclusterIcc) * (1 - r2Individual),
    };
  });
}

/** One k is two ICCs. */
export function armIccs(study: ClusterParallel): number[] {
  if ((study.riskCv ?? study.meanCv) === undefined) return [iccOf(study), iccOf(study)];
  return outcomeParts({ ...study, r2Individual: 0 }).map(({ between, within }) => between / (between + within));
}

/** The slope of a cluster's mean on its mean at baseline, where both arms are as the control arm is later. */
export function baselineSlope(study: ClusterParallel, { mean: m }: Analysed): number {
  const [{ cac = 0, iac = 0 }, parts, shares] = [study, outcomeParts(study), armShares(study)];
  const [{ between: B0, within: W0 }] = parts;
  const covariances = parts.map(
    ({ between, within }, a) => shares[a] * (cac * Math.sqrt(between * B0) + (iac * Math.sqrt(within * W0)) / m),
  );
  return (covariances[0] + covariances[1]) / (B0 + W0 / m) || 0;
}

/** Of what is analysed: with a baseline, the outcome less β times it (Teerenstra et al. 2012). */
export function varianceParts(study: ClusterParallel, levels = armLevels(study), analysed?: Analysed): Parts[] {
  const parts = outcomeParts(study, levels);
  if (!study.baseline) return parts;
  const [{ cac = 0, iac = 0 }, [before]] = [study, parts];
  const β = study.baseline === "change" ? 1 : baselineSlope(study, analysed ?? analysedOf(study));
  const less = (after: number, earlier: number, r: number): number =>
    Math.max(0, after - 2 * β * r * Math.sqrt(after * earlier) + β * β * earlier);
  return parts.map(({ between, within }) => ({
    between: less(between, before.between, cac),
    within: less(within, before.within, iac),
  }));
}

export const analysedSize = (study: ClusterParallel): number => sizesOf(study).mean * (1 - study.attrition);

/** The clusters as the analysis finds them: their sizes after losses, and each arm's number as the variance feels it. */
export interface Analysed extends AnalysedSizes {
  readonly arms: ByArm;
  /** For pairs and sites: those that keep both arms, and what the sites' own effects add to the variance. */
  readonly strata?: number;
  readonly siteVariance?: number;
}

/** `isUnlimited` takes clusters as large as can be. */
export function analysedOf(study: ClusterParallel, isUnlimited = false): Analysed {
  const [enrolled, isUnweighted] = [sizesOf(study), study.sizeAdjustment === "unweighted"];
  const sizes = isUnlimited
    ? { kept: 1, mean: Infinity, cv: isUnweighted ? 0 : enrolled.cv }
    : isUnweighted
      ? harmonicSizes([enrolled, study.attrition])
      : analysedSizes(enrolled, study.attrition);
  const kept = sizes.kept * (1 - study.clusterAttrition);
  if (isPaired(study)) return { ...sizes, kept, ...pairing(study, study.clusters, kept) };
  return { ...sizes, kept, arms: effectiveClusters(study, armsOfTotal(study.clusters, study.allocation), kept) };
}

/** u: the variance of one cluster's mean, or of what it says of a difference between subgroups (Yang et al. 2020). */
export function unitVariance(
  study: ClusterParallel,
  { mean: m, cv }: Analysed,
  { between: B, within: W }: Parts,
): number {
  const { sizeAdjustment, subgroupShare: π, subgroupIcc: ρ = 1 } = study;
  const spread = π ? π * (1 - π) : 1;
  if (B === 0) return W / m / spread;
  if (ρ < 1) return (W * (W / m + B)) / (W + Math.max(0, m - 1) * (1 - ρ) * B) / spread;
  return clusterMeanVariance(B, W, m, { clusterSizeCv: cv, sizeAdjustment }) / spread;
}

/** V if the covariates were balanced exactly: the sum of each arm's u/k. */
export function balancedVariance(
  study: ClusterParallel,
  analysed: Analysed,
  parts = varianceParts(study, undefined, analysed),
): number {
  const [control, treated] = parts.map((own, arm) => unitVariance(study, analysed, own) / analysed.arms[arm]);
  return control + treated + (analysed.siteVariance ?? 0);
}

/** Whether V allows for chance imbalance in the covariates, which the published formulas do not. */
export const allowsImbalance = (study: ClusterParallel): boolean => isPaired(study) || study.baseline === "ancova";

/** A constrained randomisation has balanced the covariates, but not the baseline. */
export const unbalancedCount = (study: ClusterParallel): number =>
  spentDf(study) - (study.randomisation === "constrained" ? study.clusterCovariates : 0);

export function variance(study: ClusterParallel, analysed = analysedOf(study), parts?: Parts[]): number {
  const factor = allowsImbalance(study) ? imbalance(unbalancedCount(study), degreesOfFreedom(study, analysed)) : 1;
  return balancedVariance(study, analysed, parts) * factor;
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
  if (analysed.strata !== undefined) return study.df ?? Math.max(1, analysed.strata - 1 - spentDf(study));
  const residual = Math.max(1, study.clusters * analysed.kept - 2);
  const spent = spentDf(study) + (usesStrata(study) ? strataCount(study, study.clusters) - 1 : 0);
  const isWeighted = study.dfMethod === "satterthwaite" && testOf(study) === "ratio";
  const share = isWeighted ? Math.min(1, expectedDf(study, analysed) / residual) : 1;
  return study.df ?? Math.max(1, share * (residual - spent));
}
