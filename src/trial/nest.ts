// Subclusters: a cluster's people are dealt in turn to its lowest units.
import type { Participants } from "./participants.ts";
import type { Stage } from "./stage.ts";

export interface Nesting {
  /** The units in a cluster; or for two levels those, and the units in each of them. */
  readonly subclusters?: number | readonly number[];
}

/** Top down, the number of each level's units in a whole cluster: 5 and 75 for 5 wards of 15 nurses. */
export function unitCounts({ subclusters = [] }: Nesting): number[] {
  let count = 1;
  return [subclusters].flat().map((each) => (count *= each));
}

/** By row: its place among its cluster's people, from 0. */
export type Places = (trial: Participants) => Float64Array;

const inOrderOfRows: Places = (trial) => {
  const [{ unit }, places] = [trial, trial.byRow("place")];
  for (let row = 0; row < places.length; row++) places[row] = unit[row] === unit[row - 1] ? places[row - 1] + 1 : 0;
  return places;
};

/** Lowest unit u lies in unit u mod K of a level that has K in all, so that every level is filled evenly. */
export function nest(nesting: Nesting, placesOf = inOrderOfRows): Stage {
  const lowest = Math.max(...unitCounts(nesting));
  return {
    name: "nest",
    needsRows: true,
    run(trial) {
      const [{ subcluster }, places] = [trial, placesOf(trial)];
      for (let row = 0; row < places.length; row++) subcluster[row] = places[row] % lowest;
    },
  };
}

/** The columns `subcluster` and `subcluster2`, labelled within the cluster. */
export function subclusterColumns(nesting: Nesting, trial: Participants): Record<string, Float64Array> {
  const { subcluster } = trial;
  const columns = unitCounts(nesting).map((count, level) => {
    const name = level === 0 ? "subcluster" : `subcluster${level + 1}`;
    const labels = trial.byRow(`${name} label`);
    for (let row = 0; row < labels.length; row++) labels[row] = 1 + (subcluster[row] % count);
    return [name, labels] as const;
  });
  return Object.fromEntries(columns);
}
