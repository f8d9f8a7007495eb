// The loss of whole clusters, each by the same chance and whatever its outcomes.
import type { Stage } from "./stage.ts";

export interface ClusterLoss {
  readonly clusterAttrition?: number;
}

export const loseClusters = ({ clusterAttrition = 0 }: ClusterLoss): Stage => ({
  name: "lose clusters",
  needsRows: true,
  run(trial, stream) {
    const isGone = trial.byUnit("gone");
    for (let cluster = 0; cluster < isGone.length; cluster++) isGone[cluster] = Number(stream.chance(clusterAttrition));
    const { unit, lost } = trial;
    for (let row = 0; row < lost.length; row++) lost[row] ||= isGone[unit[row]];
  },
});
