import { InputError, show } from "../../study/errors.ts";
import { formatInput } from "../../study/format.ts";
import type { Warning } from "../../study/results.ts";
import { completeNumbersOf, dropIncomplete, groupsOf, refuseCell, rowNumber } from "../../table/columns.ts";
import type { Table } from "../../table/table.ts";
import type { LongitudinalOptions } from "./longitudinal-options.ts";
import { readPaths } from "./paths.ts";

/** The visits that someone attended: their times, and their positions in the trial's schedule. */
export interface VisitPattern {
  readonly times: readonly number[];
  readonly visits: readonly number[];
}

export interface Visits {
  /** The people in use; the arrays may have room for more. */
  count: number;
  readonly patterns: readonly VisitPattern[];
  readonly pattern: Int32Array;
  readonly cell: Uint8Array;
  /** Person after person: each covariate at every visit, and then the outcome at every visit. */
  readonly values: Float64Array;
}

const mostVisits = 100;

/** Bounds the memory of a fit, which keeps matrices for each pattern. */
const mostPatternVisits = 200_000;

/** Reads a table with one row for each visit, in any order. */
export function readVisits(whole: Table, options: LongitudinalOptions): { data: Visits; warnings: Warning[] } {
  const { table, warnings } = dropIncomplete(whole, [options.outcome]);
  const people = groupsOf(table, options.id);
  const time = completeNumbersOf(table, options.time);
  const variables = [...options.covariates, options.outcome].map((name) => completeNumbersOf(table, name));
  const rowsOf = people.labels.map((): number[] => []);
  people.index.forEach((person, row) => {
    if (time[row] < 0) refuseCell(table, options.time, row, "must be 0 (baseline) or later");
    if (rowsOf[person].push(row) > mostVisits) {
      refuseCell(table, options.id, row, `one participant may have at most ${mostVisits} visits`);
    }
  });

  const schedule = new Map([...new Set(time)].sort((a, b) => a - b).map((at, visit) => [at, visit]));
  const isScheduled = schedule.size <= 2 * rowsOf.reduce((most, rows) => Math.max(most, rows.length), 0);
  if (!isScheduled && options.correlation === "ar1") {
    const message = "Participants do not share a schedule of times, so AR1 counts each one's own visits in order.";
    warnings.push({ code: "no-schedule", message, key: "correlation" });
  }

  const patterns: VisitPattern[] = [];
  const known = new Map<string, number>();
  const values = new Float64Array(time.length * variables.length);
  let [filled, patternVisits] = [0, 0];
  const pattern = Int32Array.from(rowsOf, (rows, person) => {
    const times = rows.sort((a, b) => time[a] - time[b]).map((row) => time[row]);
    const repeat = times.findIndex((at, visit) => at === times[visit - 1]);
    if (repeat > 0) {
      const earlier = `row ${rowNumber(table, rows[repeat - 1])}`;
      refuseCell(table, options.time, rows[repeat], `${earlier} gives ${show(people.labels[person])} that time too`);
    }
    for (const variable of variables) for (const row of rows) values[filled++] = variable[row];
    const key = times.join();
    if (!known.has(key)) {
      const visits = times.map((at, own) => (isScheduled ? (schedule.get(at) ?? own) : own));
      known.set(key, patterns.push({ times, visits }) - 1);
      patternVisits += times.length;
    }
    return known.get(key) ?? 0;
  });
  if (patternVisits > mostPatternVisits) {
    const message = `The distinct schedules in column ${show(options.time)} hold more than ${formatInput(mostPatternVisits)} visits in all. Round the times to those planned.`;
    throw new InputError({ key: "time", message });
  }
  return {
    data: { count: rowsOf.length, patterns, pattern, cell: readPaths(table, people, options), values },
    warnings,
  };
}
