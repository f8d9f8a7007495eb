// How clusters and their members are divided between the arms.
import { roundHalfUp } from "../../src/numerics/rounding.ts";
import { armSizes, treatedShare } from "../shared/arms.ts";
import type { WinStudy } from "./inputs.ts";

export const fewestSplit = 3;

/** The clusters that are wholly treated, wholly control, and split between the arms. */
export function clusterCounts(study: WinStudy, clusters: number): { treated: number; control: number; split: number } {
  if (study.assignment === "cluster") return { ...armSizes(clusters, study.allocation), split: 0 };
  const whole = clusters * (1 - (study.mixedShare ?? 1));
  const share = treatedShare(study.allocation);
  const [treated, control] = [roundHalfUp(whole * share), roundHalfUp(whole * (1 - share))];
  return { treated, control, split: clusters - treated - control };
}

/** The treated members of a split cluster. Each arm keeps at least one. */
export const treatedIn = (size: number, share: number): number =>
  Math.max(1, Math.min(size - 1, roundHalfUp(size * share)));

/** The count from which every layout splits enough clusters. Rounding can let an odd smaller one do so too. */
export function steadyClusters(study: WinStudy): number {
  let clusters = Math.ceil((fewestSplit + 1) / (study.mixedShare ?? 1));
  while (clusters > 4 && clusterCounts(study, clusters - 1).split >= fewestSplit) clusters--;
  return clusters;
}
