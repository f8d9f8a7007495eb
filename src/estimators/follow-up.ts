// Reading follow-up from a table, and checking that it reaches a landmark.
import type { Rows } from "../models/rows.ts";
import { FitError, refuse } from "../study/errors.ts";
import { formatInput } from "../study/format.ts";
import type { Warning } from "../study/results.ts";
import { indicatorsOf } from "../table/codes.ts";
import { dropIncomplete, numbersOf, refuseCell } from "../table/columns.ts";
import type { Table } from "../table/table.ts";

export interface FollowUp {
  /** The rows that are complete in every column in use. */
  readonly table: Table;
  readonly time: Float64Array;
  readonly status: Float64Array;
  readonly warnings: Warning[];
}

/** `statusOf` reads a status that is not just 1 for an event and 0 for censoring. */
export function readFollowUp(
  given: Table,
  names: { readonly time: string; readonly status: string },
  others: readonly string[],
  statusOf = indicatorsOf,
): FollowUp {
  const { table, warnings } = dropIncomplete(given, [names.time, names.status, ...others]);
  const time = numbersOf(table, names.time);
  for (let row = 0; row < time.length; row++) {
    if (time[row] < 0) refuseCell(table, names.time, row, "a time must be at least 0");
  }
  return { table, time, status: statusOf(table, names.status), warnings };
}

export const lastOf = (time: Float64Array): number => time.reduce((last, value) => Math.max(last, value), 0);

export function checkLandmark(time: Float64Array, landmark: number): void {
  if (landmark <= lastOf(time)) return;
  const [given, last] = [landmark, lastOf(time)].map(formatInput);
  refuse("landmark", `\`landmark\` is ${given}, but must be at most ${last}, the last time in the data.`);
}

/** Whether a group's survival is unknown at the landmark: its follow-up ends earlier, and with someone still alive. */
export function endsEarly(time: Float64Array, status: Float64Array, rows: Rows, landmark: number): boolean {
  let [lastLoss, lastDeath] = [-1, -1];
  for (const row of rows) {
    if (time[row] >= landmark) return false;
    if (status[row] === 0) lastLoss = Math.max(lastLoss, time[row]);
    else lastDeath = Math.max(lastDeath, time[row]);
  }
  return lastLoss >= 0 && lastLoss >= lastDeath;
}

/** Each of two arms must be followed to the landmark. */
export function checkFollowed(arm: Float64Array, time: Float64Array, status: Float64Array, landmark: number): void {
  const reached = [0, 0];
  for (let row = 0; row < arm.length; row++) {
    if (time[row] >= landmark && ++reached[arm[row]] >= 2 && reached[1 - arm[row]] >= 2) return;
  }
  const arms = armRows(arm);
  if (arms.some((rows) => rows.length < 2)) throw new FitError("An arm has fewer than two participants.");
  if (arms.some((rows) => endsEarly(time, status, rows, landmark))) {
    throw new FitError("In one arm nobody was followed as far as `landmark`. Choose an earlier one.");
  }
}

/** The rows of the control arm and of the treated arm. */
export function armRows(arm: Float64Array): Rows[] {
  const [control, treated] = [new Array<number>(arm.length), new Array<number>(arm.length)];
  let count = 0;
  for (let row = 0; row < arm.length; row++) {
    control[row - count] = treated[count] = row;
    count += arm[row] | 0;
  }
  control.length = arm.length - count;
  treated.length = count;
  return [control, treated];
}
