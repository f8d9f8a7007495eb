import { logit } from "../../src/models/glm/links.ts";
import { formatChance, formatInput } from "../../src/study/format.ts";
import type { Warning } from "../../src/study/results.ts";
import { armLevels, effectWarnings, powerTest } from "../shared/parallel/effect.ts";
import { eventProbability } from "../shared/parallel/survival.ts";
import { tolerableShortfall } from "../core/power.ts";
import { sizeCvWarnings } from "../shared/unequal-sizes.ts";
import { lostToFloor } from "../shared/variance-floor.ts";
import { analysesOf } from "./analyses.ts";
import { sizesOf, type ClusterParallel } from "./inputs.ts";
import { clusterRange, sizeNeeded } from "./sizes.ts";
import {
  analysedSize,
  armShares,
  degreesOfFreedom,
  overClusters,
  power,
  powerOfSignal,
  signal,
  variance,
} from "./variance.ts";

const usesKcmr = (study: ClusterParallel): boolean => Object.values(analysesOf(study))[0].variance === "kcmr";

/** The effect in standard errors on the recommended analysis's own terms, where those differ from the formula's. */
function analysisSignal(study: ClusterParallel): number {
  const levels = armLevels(study);
  if (study.outcome === "binary" && study.margin === undefined) {
    const weights = levels.map((risk) => (risk * (1 - risk)) ** -2);
    return (logit(levels[1]) - logit(levels[0])) / Math.sqrt(variance(study, undefined, weights));
  }
  if (study.outcome === "survival") {
    const overall = eventProbability(study, armShares(study));
    // The correction for unequal sizes costs each arm about one cluster, of the size that a participant finds.
    const spent = usesKcmr(study) ? (1 + sizesOf(study).cv ** 2) / study.clusters : 0;
    const weights = armShares(study).map(
      (share, arm) => overall / eventProbability(study, [1 - arm, arm]) / Math.max(0.1, 1 - spent / share),
    );
    return signal(study) * Math.sqrt(variance(study) / variance(study, undefined, weights));
  }
  // Chance imbalance in c normal covariates multiplies the variance by 1 + c/(clusters − 3 − c), on average.
  const covariates = study.clusterCovariates;
  return signal(study) / Math.sqrt(1 + covariates / Math.max(1, study.clusters - 3 - covariates));
}

/**
 * Where little of the variance lies between clusters, the mixed model often estimates none, which makes its t test
 * conservative. Unequal sizes then also leave each arm's number of participants to chance.
 */
function mixedModelPower(study: ClusterParallel): number {
  const withinShare = overClusters(study, ({ within }) => within / analysedSize(study)) / variance(study);
  const effect = analysisSignal(study) / Math.sqrt(1 + (2 * withinShare * sizesOf(study).cv ** 2) / study.clusters);
  const test = powerTest(study, degreesOfFreedom(study));
  const lost = Number.isFinite(test.df) ? lostToFloor(effect, Math.sqrt(withinShare), test) : 0;
  return Math.max(0, powerOfSignal(study, effect) - lost);
}

function shortfallWarnings(study: ClusterParallel): Warning[] {
  const plain = powerOfSignal(study, analysisSignal(study));
  const likely = study.outcome === "continuous" ? mixedModelPower(study) : plain;
  if (!(power(study) - likely > tolerableShortfall)) return [];
  const outcome = `the power may be nearer ${formatChance(likely)}. Check by simulation.`;
  if (study.outcome === "binary" && study.margin === undefined) {
    const message = `The formula is for a difference in risk, but the analysis tests an odds ratio, so ${outcome}`;
    return [{ code: "local-formula", message, key: "treatedRisk" }];
  }
  if (usesKcmr(study)) {
    const message = `With clusters of such unequal size, the Cox test that holds its level loses power. Allowing for that and for each arm's own events, ${outcome}`;
    return [{ code: "conservative-test", message, key: "clusterSizeCv" }];
  }
  if (study.outcome === "survival") {
    const message = `The formula is for hazard ratios near 1. Counting each arm's own events, ${outcome}`;
    return [{ code: "local-formula", message, key: "hazardRatio" }];
  }
  if (plain - likely > power(study) - plain) {
    const message = `With so small an ICC, the mixed model's test is conservative at this number of clusters, and ${outcome}`;
    return [{ code: "conservative-test", message, key: "clusters" }];
  }
  const message = `The formula takes cluster-level covariates as balanced between the arms. If that is left to chance, ${outcome}`;
  return [{ code: "chance-imbalance", message, key: "clusterCovariates" }];
}

export function warnings(study: ClusterParallel): Warning[] {
  const found = [...effectWarnings(study), ...shortfallWarnings(study)];
  const warn = (code: string, key: string, message: string): number => found.push({ code, message, key });
  const { mean, cv } = sizesOf(study);
  if (study.clusters < 10) {
    const message =
      "With fewer than 10 clusters, chance imbalance between the arms is likely and the formula is fragile. Compare the analyses by simulation.";
    warn("few-clusters", "clusters", message);
  }
  if ((study.outcome === "binary" || study.outcome === "count") && cv > 0.6 && study.clusters < 30) {
    const message =
      "With under 30 clusters of such unequal size, the recommended GEE can reject a little too often: up to about 7% at the 5% level. Compare the analyses by simulation.";
    warn("liberal-test", "clusterSizeCv", message);
  }
  if (study.test === "z" && power(study) - power({ ...study, test: "t" }) > 0.01) {
    const message = `The z formula overstates the power with so few clusters. The t formula gives ${formatChance(power({ ...study, test: "t" }))}.`;
    warn("large-sample-formula", "test", message);
  }
  found.push(...sizeCvWarnings({ ...study, clusterSizeCv: cv }));
  if (study.sizeEffect) {
    const message = "The formula ignores `sizeEffect`. Only a simulation shows the power when size is informative.";
    warn("informative-size", "sizeEffect", message);
  }
  if (study.solveFor === "clusterSize") {
    const clusters = study.clusters + (clusterRange(study).step ?? 1);
    const smaller = sizeNeeded({ ...study, clusters });
    if (smaller !== undefined && smaller <= mean / 2) {
      const message = `This is close to the fewest clusters that can reach the target. With ${formatInput(clusters)}, each would need only ${formatInput(smaller)} participants.`;
      warn("power-ceiling", "clusters", message);
    }
  }
  return found;
}
