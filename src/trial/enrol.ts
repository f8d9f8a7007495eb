// Enrolment: the units of a trial, and a row for each of their people.
import { sum } from "../numerics/sums.ts";
import type { Stream } from "../random/stream.ts";
import type { Participants } from "./participants.ts";
import { checkTrialSize } from "./sizes.ts";
import type { Stage } from "./stage.ts";

export type SizeDrawer = (stream: Stream, cluster: number) => number;

function giveRows(trial: Participants): void {
  const { size } = trial;
  trial.rows = sum(size);
  // The limit is on the expected size, which unequal clusters may pass in one trial.
  checkTrialSize("clusterSize", "rows", trial.rows / 2);
  const { unit } = trial;
  for (let index = 0, row = 0; index < size.length; index++) {
    for (let left = size[index]; left > 0; left--) unit[row++] = index;
  }
}

export const enrolPeople = (n: number): Stage => ({
  name: "enrol",
  isDrawless: true,
  run(trial) {
    checkTrialSize("n", "rows", n);
    trial.units = n;
    trial.size.fill(1);
    giveRows(trial);
  },
});

/** Clusters and their sizes, as yet without rows. */
export const enrolUnits = (clusters: number, drawSize: SizeDrawer): Stage => ({
  name: "enrol",
  run(trial, stream) {
    trial.units = clusters;
    trial.rows = 0;
    const { size } = trial;
    for (let cluster = 0; cluster < clusters; cluster++) size[cluster] = drawSize(stream, cluster);
  },
});

export function enrolClusters(clusters: number, drawSize: SizeDrawer): Stage {
  const units = enrolUnits(clusters, drawSize);
  return {
    ...units,
    run(trial, stream, hypothesis) {
      units.run(trial, stream, hypothesis);
      giveRows(trial);
    },
  };
}
