// Times to the first of two causes.
import { FitError } from "../../study/errors.ts";
import type { Fields, Values } from "../../study/fields.ts";
import { numbersOf, refuseCell } from "../../table/columns.ts";
import type { Table } from "../../table/table.ts";
import { readFollowUp, type FollowUp } from "../follow-up.ts";

export const eventKeys = {
  time: { kind: "column", default: "time", label: "Time", help: "The column of times to an event or to censoring." },
  status: {
    kind: "column",
    default: "status",
    label: "Status",
    help: "0 if censored, 1 for the cause of interest and 2 for the competing one.",
  },
} as const satisfies Fields;

function causesOf(table: Table, name: string): Float64Array {
  const status = numbersOf(table, name);
  for (let row = 0; row < status.length; row++) {
    if (status[row] * (status[row] - 1) * (status[row] - 2) !== 0)
      refuseCell(table, name, row, "must hold 0 (censored), 1 or 2 (the cause)");
  }
  for (const cause of [1, 2])
    if (!status.includes(cause)) throw new FitError(`Cause ${cause} has no events, so its model cannot be fitted.`);
  return status;
}

export function readEvents(
  whole: Table,
  names: Values<typeof eventKeys>,
  others: readonly (string | undefined)[],
): FollowUp {
  const used = others.filter((name) => name !== undefined);
  return readFollowUp(whole, names, used, causesOf);
}
