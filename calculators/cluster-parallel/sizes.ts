// The trade between the number of clusters and their size: the floor on the number, and the cheapest pair.
import { refuse } from "../../src/study/errors.ts";
import { ensured } from "../../src/study/validate.ts";
import { wholeArms } from "../shared/arms.ts";
import { smallestSize, type UnknownSize } from "../core/solver.ts";
import { fewestClusters, fields, sizesOf, type ClusterParallel } from "./inputs.ts";
import { maxPower, power } from "./power.ts";
import { stratifiedRange } from "../shared/parallel/strata.ts";
import { armShares, outcomeParts } from "./variance.ts";

export function clusterRange(study: ClusterParallel): UnknownSize {
  const most = study.randomisation === "constrained" ? 1000 : fields.clusters.max;
  const range = stratifiedRange(study, wholeArms(study.allocation, most, fewestClusters(study)));
  return { ...range, realFrom: range.least };
}

export const sizeRange: UnknownSize = { kind: "size", least: 1, most: fields.clusterSize.max, realFrom: 1e-9 };

/** The values of any size of a cluster. A total is a multiple of its subclusters. */
export function rangeWithin({ subclusters = 1 }: ClusterParallel, key: string): UnknownSize {
  if (key === "subclusters") return { ...sizeRange, most: fields.subclusters.max };
  return key === "clusterSize" ? { ...sizeRange, least: subclusters, step: subclusters } : sizeRange;
}

export const clustersNeeded = (study: ClusterParallel): number | undefined =>
  smallestSize((clusters) => power({ ...study, clusters }), study.power, clusterRange(study));

export const sizeNeeded = (study: ClusterParallel): number | undefined =>
  smallestSize((clusterSize) => power({ ...study, clusterSize }), study.power, rangeWithin(study, "clusterSize"));

/** The fewest clusters with which some size reaches the target. */
export const minClusters = (study: ClusterParallel): number | undefined =>
  smallestSize((clusters) => maxPower({ ...study, clusters }), study.power, clusterRange(study));

export const costOf = (study: ClusterParallel): number =>
  study.clusters * (ensured(study.clusterCost) + ensured(study.participantCost) * sizesOf(study).mean);

/** Raudenbush's (1997). There is none when clusters do not differ. */
export function optimalClusterSize(study: ClusterParallel): number | undefined {
  const [[control, treated], shares] = [outcomeParts(study), armShares(study)];
  const [between, within] = (["between", "within"] as const).map(
    (part) => control[part] / shares[0] + treated[part] / shares[1],
  );
  const costRatio = ensured(study.clusterCost) / ensured(study.participantCost);
  return between > 0 ? Math.sqrt((costRatio * within) / (between * (1 - study.attrition))) : undefined;
}

const mostPairs = 500;

/** The cheapest whole pair that reaches the target, with ties going to fewer clusters. */
export function cheapestDesign(study: ClusterParallel): ClusterParallel | undefined {
  /** The fewest clusters that suffice at this size, and then the smallest size that suffices for them. */
  const tightened = (clusterSize: number): ClusterParallel | undefined => {
    const clusters = clustersNeeded({ ...study, clusterSize });
    if (clusters === undefined) return undefined;
    return { ...study, clusters, clusterSize: Math.min(clusterSize, sizeNeeded({ ...study, clusters }) ?? Infinity) };
  };
  const guess = Math.min(sizeRange.most, Math.ceil(optimalClusterSize(study) ?? Infinity));
  const first = tightened(guess) ?? tightened(sizeRange.most);
  if (!first) return undefined;

  // Only tight pairs can be cheapest. From the floor up, each number of clusters bounds the size that it can afford.
  let best = first;
  const affordable = (clusters: number): number =>
    Math.floor((costOf(best) / clusters - ensured(study.clusterCost)) / ensured(study.participantCost) + 1e-6);
  let size = Math.min(sizeRange.most, affordable(ensured(minClusters(study))));
  for (let pairs = 0; size >= 1; pairs++) {
    if (pairs > mostPairs) {
      const message = `Over ${mostPairs} designs have almost the same cost, too many to search. Give \`clusterSize\`: ${sizesOf(best).mean} is the best found.`;
      refuse("clusterSize", message);
    }
    const next = tightened(size);
    if (!next) break;
    const saving = 1 - costOf(next) / costOf(best);
    if (saving > 1e-12 || (saving > -1e-12 && next.clusters < best.clusters)) best = next;
    size = Math.min(sizesOf(next).mean - 1, affordable(next.clusters));
  }
  return best;
}
