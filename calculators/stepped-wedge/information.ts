import type { Calculation } from "../../src/study/results.ts";
import type { WedgeDetails } from "./formula.ts";
import type { Wedge } from "./inputs.ts";
import { groupsOf } from "./plan.ts";

export interface CellWorth {
  /** The rise in the variance when one cluster loses the cell, such as "+3.1%". */
  readonly text: string;
  /** From 0 to 1, against the layout's most informative cell. */
  readonly strength: number;
}

/** By sequence and period, averaged over a sequence's clusters if their sizes differ. Undefined under ANCOVA. */
export function cellWorths({ study, details }: Calculation<Wedge>): (CellWorth | undefined)[][] | undefined {
  const { informationContent, layout } = details as unknown as WedgeDetails;
  if (!informationContent) return undefined;
  const totals = layout.map((row) => row.map(() => ({ rise: 0, groups: 0 })));
  // Only the groups' cells matter here, whichever way their size was given.
  groupsOf({ ...study, clusterSize: 1 }).forEach(({ sequence, measured }, index) => {
    for (const period of measured) {
      totals[sequence][period].rise += (informationContent[index][period] ?? Infinity) - 1;
      totals[sequence][period].groups++;
    }
  });
  const rises = totals.map((row) => row.map(({ rise, groups }) => rise / groups));
  const largest = Math.max(1e-12, ...rises.flat().filter(Number.isFinite));
  const textOf = (rise: number): string => `+${(100 * rise).toFixed(largest < 0.01 ? 2 : rise < 0.1 ? 1 : 0)}%`;
  return rises.map((row) =>
    row.map((rise) =>
      Number.isNaN(rise)
        ? undefined
        : { text: rise === Infinity ? "vital" : textOf(rise), strength: Math.min(1, rise / largest) },
    ),
  );
}

/** What a cell of the layout is, in words. */
export const cellName = (entry: unknown): string =>
  entry === null
    ? "not measured"
    : entry === 0
      ? "control"
      : entry === 1
        ? "treated"
        : `${String(entry)} of the effect`;
