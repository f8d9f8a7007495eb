// A table with a row for each visit, read as each person's series.
import { refuse } from "../../study/errors.ts";
import type { Fields } from "../../study/fields.ts";
import type { Warning } from "../../study/results.ts";
import { completeNumbersOf, groupsOf, refuseCell } from "../../table/columns.ts";
import type { Table } from "../../table/table.ts";
import { outcomeOptions } from "./options.ts";
import type { SampleOptions } from "./sample.ts";
import { readRows, type Rows } from "./summaries.ts";

export const visitOptions = {
  id: { kind: "column", default: "id", label: "Participant", help: "The column that says whose a row is." },
  time: {
    kind: "column",
    default: "time",
    label: "Time",
    help: "The column of each visit's time, with 0 for baseline.",
  },
  ...outcomeOptions,
} as const satisfies Fields;

export interface Visits extends Rows {
  readonly time: Float64Array;
  /** By row: the person, or the cluster, whose series it is in. */
  readonly series: Int32Array;
  readonly count: number;
}

type VisitOptions = SampleOptions & { readonly id: string; readonly time: string };

export function readVisits(whole: Table, options: VisitOptions): { data: Visits; warnings: Warning[] } {
  const name = options.cluster ?? options.id;
  const { data, warnings } = readRows(whole, { ...options, cluster: undefined }, "gaussian");
  const { table, arms } = data;
  const [time, { index: series, labels }] = [completeNumbersOf(table, options.time), groupsOf(table, name)];
  const armOf = new Int8Array(labels.length).fill(-1);
  for (let row = 0; row < time.length; row++) {
    if (time[row] < 0) refuseCell(table, options.time, row, "a time must be at least 0");
    if (armOf[series[row]] === 1 - arms[row])
      refuseCell(
        table,
        options.treatment,
        row,
        `an earlier row with the same ${JSON.stringify(name)} is in the other arm`,
      );
    armOf[series[row]] = arms[row];
  }
  if (time.every((value) => value === 0))
    refuse("time", "Every row has a `time` of 0, but the analysis needs a visit after baseline.");
  return { data: { ...data, time, series, count: labels.length }, warnings };
}
