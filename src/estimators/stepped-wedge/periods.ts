// The period effects of a trial in batches: one for each period of each batch, of the calendar, or since a batch began.
import { allocateGrid, type CellGrid } from "./data.ts";
import type { BatchPeriodEffects } from "./keys.ts";

export interface PeriodColumns {
  readonly count: number;
  /** By cell of the grid, from 0. It means nothing where nobody was measured. */
  readonly column: Int32Array;
}

/** A period's time as the period effects count it, for a cluster. */
export const timeFor = (
  { time, batches }: CellGrid,
  kind: BatchPeriodEffects,
  cluster: number,
  period: number,
): number => (batches && kind !== "calendar" ? time[period] - batches.starts[batches.of[cluster]] : time[period]);

export function periodColumns(grid: CellGrid, kind: BatchPeriodEffects = "batch"): PeriodColumns {
  const { clusters, periods, size, batches } = grid;
  const column = new Int32Array(size.length);
  const known = new Map<number, number>();
  let count = 0;
  for (let batch = 0; batch < (batches && kind !== "calendar" ? batches.starts.length : 1); batch++) {
    if (kind === "batch") known.clear();
    for (let period = 0; period < periods; period++) {
      for (let cluster = 0, own = -1; cluster < clusters; cluster++) {
        if (size[cluster * periods + period] === 0 || (batches && kind !== "calendar" && batches.of[cluster] !== batch))
          continue;
        if (own < 0) {
          const time = Math.round(1e5 * timeFor(grid, kind, cluster, period));
          known.set(time, (own = known.get(time) ?? count++));
        }
        column[cluster * periods + period] = own;
      }
    }
  }
  return { count, column };
}

/** Whether some period effect is shared by cells that differ in treatment. */
export function comparesTreatments({ size, treatment }: CellGrid, { count, column }: PeriodColumns): boolean {
  const first = new Array<number>(count).fill(-1);
  for (let at = 0; at < size.length; at++) {
    if (size[at] === 0) continue;
    if (first[column[at]] < 0) first[column[at]] = treatment[at];
    else if (first[column[at]] !== treatment[at]) return true;
  }
  return false;
}

/** The grid with each batch's periods apart, for the methods that compare within a period. Batches stand together. */
export function withBatchesApart(grid: CellGrid): CellGrid {
  const { clusters, periods, width, batches } = grid;
  if (!batches) return grid;
  const { count, column } = periodColumns(grid);
  const apart = allocateGrid(clusters, new Float64Array(count), width);
  const inOrder = [...batches.of.keys()].sort((one, other) => batches.of[one] - batches.of[other]);
  inOrder.forEach((cluster, place) => {
    for (let from = cluster * periods; from < (cluster + 1) * periods; from++) {
      if (grid.size[from] === 0) continue;
      const to = place * count + column[from];
      apart.size[to] = grid.size[from];
      apart.treatment[to] = grid.treatment[from];
      apart.means.set(grid.means.subarray(from * width, (from + 1) * width), to * width);
      apart.scatter.set(grid.scatter.subarray(from * width ** 2, (from + 1) * width ** 2), to * width ** 2);
    }
  });
  return { ...apart, batches: { ...batches, of: batches.of.toSorted() } };
}
