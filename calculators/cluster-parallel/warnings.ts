import { formatChance, formatInput } from "../../src/study/format.ts";
import type { Warning } from "../../src/study/results.ts";
import { effectWarnings } from "../parallel-core/effect.ts";
import { sizesOf, type ClusterParallel } from "./inputs.ts";
import { clusterRange, sizeNeeded } from "./sizes.ts";
import { power } from "./variance.ts";

export function warnings(study: ClusterParallel): Warning[] {
  const found = effectWarnings(study);
  const warn = (code: string, key: string, message: string): number => found.push({ code, message, key });
  const { mean, cv } = sizesOf(study);
  if (study.clusters < 10) {
    const message =
      "With fewer than 10 clusters, chance imbalance between the arms is likely and the formula is fragile. Compare the analyses by simulation.";
    warn("few-clusters", "clusters", message);
  }
  if (study.test === "z" && power(study) - power({ ...study, test: "t" }) > 0.01) {
    const message = `The z formula overstates the power with so few clusters. The t formula gives ${formatChance(power({ ...study, test: "t" }))}.`;
    warn("large-sample-formula", "test", message);
  }
  if (study.sizeAdjustment === "efficient" && cv > 1) {
    const message =
      "The efficient allowance for unequal sizes is an approximation that weakens above a CV of 1. Check by simulation.";
    warn("large-size-cv", "clusterSizeCv", message);
  }
  if (study.sizeEffect) {
    const message = "The formula ignores `sizeEffect`. Only a simulation shows the power when size is informative.";
    warn("informative-size", "sizeEffect", message);
  }
  if (study.solveFor === "clusterSize") {
    const clusters = study.clusters + (clusterRange(study).step ?? 1);
    const smaller = sizeNeeded({ ...study, clusters });
    if (smaller !== undefined && smaller <= mean / 2) {
      const message = `This is close to the fewest clusters that can reach the target. With ${formatInput(clusters)}, each would need only ${formatInput(smaller)} participants.`;
      warn("near-floor", "clusters", message);
    }
  }
  return found;
}
