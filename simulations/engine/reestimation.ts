// A trial whose size is found again from its first part, blind to the arms.
import { varianceParts } from "../../src/models/mixed/one-way.ts";
import { sumOf } from "../../src/numerics/sums.ts";
import type { Details } from "../../src/study/results.ts";
import { groupsOf, numbersOf } from "../../src/table/columns.ts";
import type { Table } from "../../src/table/table.ts";
import type { Cut } from "../../src/trial/looks/cuts.ts";
import type { Reestimation } from "../../src/trial/looks/monitoring.ts";
import type { Observed } from "../generators/generator.ts";

/** The first so many units of a trial that was generated at its largest. */
export const cutAtSize = ({ largest }: Reestimation, size: number): Cut => ({
  by: "units",
  share: size / largest,
  wholes: [1, 1],
});

export function reestimatedSize(plan: Reestimation, pilot: Table): number {
  const { between, within } = varianceParts(
    numbersOf(pilot, "y"),
    plan.key === "clusters" ? groupsOf(pilot, "cluster").index : undefined,
  );
  return within > 0 && Number.isFinite(between) ? plan.sizeFor(between, within) : plan.planned;
}

export function reestimationDetails(
  { participantsInUnit }: Reestimation,
  { histograms: { size: sizes = [] } }: Observed,
): Details {
  const trials = sumOf(sizes, ([, count]) => count);
  function quantile(share: number): number | undefined {
    let below = 0;
    return sizes.find(([, count]) => (below += count) >= share * trials)?.[0];
  }
  return trials === 0
    ? {}
    : {
        expectedParticipants: (participantsInUnit * sumOf(sizes, ([size, count]) => size * count)) / trials,
        sizeQuartiles: [0.25, 0.5, 0.75].map(quantile),
      };
}
