// Adherence: each person, whatever their prognosis, may have the other arm's outcome in place of their own arm's.
import type { ByArm } from "../models/glm/restricted-risks.ts";
import type { Departures } from "./keys.ts";
import type { Stage } from "./stage.ts";

export const hasSwitching = ({ nonAdherence = 0, contamination = 0 }: Departures): boolean =>
  nonAdherence + contamination > 0;

/** The mean of each assigned arm, from the means under each treatment. */
export const asAssigned = (
  { nonAdherence = 0, contamination = 0 }: Departures,
  [control, treated]: ByArm,
): [number, number] => [control + contamination * (treated - control), treated - nonAdherence * (treated - control)];

export function adhere(departures: Departures): Stage {
  const { nonAdherence = 0, contamination = 0 } = departures;
  const needsRows = hasSwitching(departures);
  return {
    name: "adhere",
    needsRows,
    isDrawless: !needsRows,
    run({ assigned, received }, stream) {
      received.set(assigned);
      for (let row = 0; needsRows && row < assigned.length; row++) {
        const isTreated = assigned[row] > 0;
        if (stream.chance(isTreated ? nonAdherence : contamination)) received[row] = isTreated ? 0 : 1;
      }
    },
  };
}
