// A parallel trial as groups: the clusters, or the two arms of a trial of individuals.
import type { Stream } from "../../../../src/random/stream.ts";
import type { Table } from "../../../../src/table/table.ts";
import type { Parallel } from "../../../../calculators/shared/parallel/inputs.ts";
import { drawOutcomes } from "../normal-rows.ts";
import { checkTrialSize } from "../../../../src/trial/sizes.ts";

/** Reused from one trial to the next. Rows are drawn at once only where an analysis would need more than summaries. */
export class GroupedTrial {
  readonly arm: Float64Array;
  readonly recruited: Float64Array;
  /** The rows that are left after attrition. */
  readonly size: Float64Array;
  /** The cluster-level covariate. */
  readonly h: Float64Array;
  /** The outcome's mean, and its sum of squares about that. */
  readonly mean: Float64Array;
  readonly squares: Float64Array;
  rows = 0;
  /** By row, group after group, with room to spare. `y` holds the time for a survival outcome. */
  y = new Float64Array(0);
  status = new Float64Array(0);
  x = new Float64Array(0);

  constructor(groups: number, treated: number) {
    this.arm = new Float64Array(groups).fill(1, groups - treated);
    [this.recruited, this.size, this.h, this.mean, this.squares] = [0, 1, 2, 3, 4].map(() => new Float64Array(groups));
  }

  /** Call it once the sizes are set, if rows are to be drawn. */
  makeRoom(sizeKey: string): void {
    checkTrialSize(sizeKey, "rows", this.rows / 2);
    if (this.y.length >= this.rows) return;
    [this.y, this.status, this.x] = [0, 1, 2].map(() => new Float64Array(Math.ceil(1.2 * this.rows)));
  }

  /** Fills a group's summaries from its rows. */
  summarise(group: number, start: number): void {
    const { y } = this;
    const end = start + this.size[group];
    let [total, squares] = [0, 0];
    for (let row = start; row < end; row++) total += y[row];
    const mean = (this.mean[group] = total / this.size[group]);
    for (let row = start; row < end; row++) squares += (y[row] - mean) ** 2;
    this.squares[group] = squares;
  }
}

/** Whether a group's mean and sum of squares say all that an analysis needs. */
export const hasSummaries = ({ outcome, r2Individual }: Parallel): boolean =>
  outcome === "binary" || (outcome === "continuous" && !r2Individual);

export function tableOf(study: Parallel, trial: GroupedTrial, stream: Stream, isClustered: boolean): Table {
  const { rows, size } = trial;
  checkTrialSize(isClustered ? "clusterSize" : "n", "rows", hasSummaries(study) ? rows : rows / 2);
  const repeated = (valueOf: (group: number) => number): Float64Array => {
    const column = new Float64Array(rows);
    for (let group = 0, start = 0; group < size.length; start += size[group++])
      column.fill(valueOf(group), start, start + size[group]);
    return column;
  };
  const y = hasSummaries(study) ? new Float64Array(rows) : trial.y.slice(0, rows);
  for (let group = 0, start = 0; group < size.length && hasSummaries(study); start += size[group++]) {
    const own = y.subarray(start, start + size[group]);
    if (study.outcome === "binary") stream.shuffle(own.fill(1, 0, Math.round(trial.mean[group] * own.length)));
    else drawOutcomes(stream, own, trial.mean[group], trial.squares[group]);
  }
  return {
    columns: {
      id: new Float64Array(rows).map((_, row) => row + 1),
      ...(isClustered && { cluster: repeated((group) => group + 1) }),
      treatment: repeated((group) => trial.arm[group]),
      ...(isClustered && { size: repeated((group) => trial.recruited[group]) }),
      x: study.r2Individual ? trial.x.slice(0, rows) : new Float64Array(rows).map(() => stream.normal()),
      ...(isClustered && { h: repeated((group) => trial.h[group]) }),
      ...(study.outcome === "survival" ? { time: y, status: trial.status.slice(0, rows) } : { y }),
      ...(study.exposure !== undefined && { exposure: new Float64Array(rows).fill(study.exposure) }),
    },
  };
}
