import { sumOf } from "../../numerics/sums.ts";
import { InputError, show } from "../../study/errors.ts";
import { formatInput } from "../../study/format.ts";
import type { Warning } from "../../study/results.ts";
import { indicatorsOf } from "../../table/codes.ts";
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
  /** Where the units are clusters, and the values their means: each one's rows over its visits. */
  readonly sizes?: Float64Array;
}

/** A unit's rows, gathered by visit in order of time. */
function byVisit(rows: number[], time: Float64Array): number[][] {
  const visits: number[][] = [];
  rows.sort((a, b) => time[a] - time[b]);
  rows.forEach((row, at) =>
    time[row] === time[rows[at - 1]] ? visits[visits.length - 1].push(row) : visits.push([row]),
  );
  return visits;
}

const mostVisits = 100;

/** Bounds the memory of a fit, which keeps matrices for each pattern. */
const mostPatternVisits = 200_000;

/** Reads a table with one row for each visit, in any order. */
export function readVisits(whole: Table, options: LongitudinalOptions): { data: Visits; warnings: Warning[] } {
  const { table, warnings } = dropIncomplete(whole, [options.outcome]);
  const unitColumn = options.cluster ?? options.id;
  const people = groupsOf(table, unitColumn);
  const time = completeNumbersOf(table, options.time);
  const outcome = (options.family === "binomial" ? indicatorsOf : completeNumbersOf)(table, options.outcome);
  const variables = [...options.covariates.map((name) => completeNumbersOf(table, name)), outcome];
  const rowsOf = people.labels.map((): number[] => []);
  people.index.forEach((person, row) => {
    if (time[row] < 0) refuseCell(table, options.time, row, "must be 0 (baseline) or later");
    rowsOf[person].push(row);
  });
  const visitsOf = rowsOf.map((rows) => byVisit(rows, time));
  const crowded = visitsOf.find(({ length }) => length > mostVisits);
  if (crowded) {
    const unit = options.cluster === undefined ? "participant" : "cluster";
    refuseCell(table, unitColumn, crowded[mostVisits][0], `one ${unit} may have at most ${mostVisits} visits`);
  }

  const schedule = new Map([...new Set(time)].sort((a, b) => a - b).map((at, visit) => [at, visit]));
  const isScheduled = schedule.size <= 2 * visitsOf.reduce((most, { length }) => Math.max(most, length), 0);
  if (!isScheduled && options.correlation === "ar1") {
    const message = "Participants do not share a schedule of times, so AR1 counts each one's own visits in order.";
    warnings.push({ code: "no-schedule", message, key: "correlation" });
  }

  const patterns: VisitPattern[] = [];
  const known = new Map<string, number>();
  const values = new Float64Array(time.length * variables.length);
  let [filled, patternVisits] = [0, 0];
  const pattern = Int32Array.from(visitsOf, (attended, person) => {
    const times = attended.map(([row]) => time[row]);
    const repeat = options.cluster === undefined && attended.find(({ length }) => length > 1);
    if (repeat) {
      const earlier = `row ${rowNumber(table, repeat[0])}`;
      refuseCell(table, options.time, repeat[1], `${earlier} gives ${show(people.labels[person])} that time too`);
    }
    for (const variable of variables)
      for (const rows of attended) values[filled++] = sumOf(rows, (row) => variable[row]) / rows.length;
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
  const sizes =
    options.cluster === undefined
      ? undefined
      : Float64Array.from(rowsOf, (rows, unit) => rows.length / visitsOf[unit].length);
  return {
    data: { count: rowsOf.length, patterns, pattern, cell: readPaths(table, people, options), values, sizes },
    warnings,
  };
}
