// Times to the first of two causes.
import { FitError } from "../../study/errors.ts";
import type { Fields } from "../../study/fields.ts";
import type { Warning } from "../../study/results.ts";
import { numbersOf, refuseCell } from "../../table/columns.ts";
import type { Table } from "../../table/table.ts";
import { completeRows } from "../follow-up.ts";

export const eventKeys = {
  time: { kind: "column", default: "time", label: "Time", help: "The column of times to an event or to censoring." },
  status: {
    kind: "column",
    default: "status",
    label: "Status",
    help: "0 if censored, 1 for the cause of interest and 2 for the competing one.",
  },
} as const satisfies Fields;

export interface Events {
  /** Without its incomplete rows. */
  readonly table: Table;
  readonly time: Float64Array;
  readonly status: Float64Array;
  readonly warnings: Warning[];
}

export function readEvents(
  whole: Table,
  names: { readonly time: string; readonly status: string },
  others: readonly (string | undefined)[],
): Events {
  const { table, warnings } = completeRows(whole, [
    names.time,
    names.status,
    ...others.filter((name) => name !== undefined),
  ]);
  const [time, status] = [names.time, names.status].map((name) => numbersOf(table, name));
  for (let row = 0; row < time.length; row++) {
    if (time[row] < 0) refuseCell(table, names.time, row, "must hold a time of at least 0");
    if (status[row] * (status[row] - 1) * (status[row] - 2) !== 0)
      refuseCell(table, names.status, row, "must hold 0 (censored), 1 or 2 (the cause)");
  }
  for (const cause of [1, 2])
    if (!status.includes(cause)) throw new FitError(`Cause ${cause} has no events, so its model cannot be fitted.`);
  return { table, time, status, warnings };
}
