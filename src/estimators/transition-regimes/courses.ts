import { gather } from "../../models/rows.ts";
import type { Columns } from "../../numerics/columns/arithmetic.ts";
import { indicatorsOf } from "../../table/codes.ts";
import { completeNumbersOf, findColumn, numbersOf, refuseCell } from "../../table/columns.ts";
import { rowCount, type Table } from "../../table/table.ts";
import { columnKeys, type TransitionOptions } from "./options.ts";
import { canonicalOrder } from "./regressors.ts";

export const firstStates = { censored: 0, resistance: 1, response: 2, death: 3 } as const;
export const secondStates = { censored: 0, death: 1, progression: 2 } as const;

export type CourseColumn = keyof typeof columnKeys;
export const courseColumns = Object.keys(columnKeys) as CourseColumn[];

/** Each patient's course of disease, with NaN for a stage that was not reached. */
export type Courses = Readonly<Record<CourseColumn, Float64Array>> & { readonly covariates: Columns };

export function readCourses(table: Table, options: TransitionOptions): Courses {
  const rows = rowCount(table);
  const empty = new Float64Array(rows).fill(NaN);
  // A column that nobody needs may be absent. `refuseCell` names the lack of one that somebody does.
  const read = (key: CourseColumn, reader = numbersOf): Float64Array =>
    options[key] === key && findColumn(table, key) === undefined ? empty : reader(table, options[key]);
  const given = {
    frontline: read("frontline", indicatorsOf),
    time1: read("time1"),
    state1: read("state1"),
    time2: read("time2"),
    state2: read("state2"),
    salvage: read("salvage", indicatorsOf),
    time3: read("time3"),
    state3: read("state3", indicatorsOf),
    time: read("time"),
    status: read("status", indicatorsOf),
  };
  const [time, status] = [0, 1].map(() => new Float64Array(rows));

  for (let row = 0; row < rows; row++) {
    const fail = (key: CourseColumn, complaint: string): never => refuseCell(table, options[key], row, complaint);
    const isDue = (key: CourseColumn, due: boolean): boolean => {
      if (!due && !Number.isNaN(given[key][row])) fail(key, "must be empty, as the patient did not reach that stage");
      return due;
    };
    const code = (key: CourseColumn, due: boolean, most: number, valid: string): number => {
      const value = given[key][row];
      if (isDue(key, due) && !(Number.isInteger(value) && value >= 0 && value <= most)) fail(key, `must hold ${valid}`);
      return value;
    };
    const duration = (key: CourseColumn, due: boolean): number => {
      if (isDue(key, due) && !(given[key][row] > 0)) fail(key, "must hold the stage's length, above 0");
      return due ? given[key][row] : 0;
    };

    code("frontline", true, 1, "0 or 1");
    const first = code("state1", true, 3, "0 (censored), 1 (resistance), 2 (response) or 3 (death)");
    const [resists, responds] = [first === firstStates.resistance, first === firstStates.response];
    const second = resists
      ? code("state2", true, 1, "0 (censored) or 1 (death) after resistance")
      : code("state2", responds, 2, "0 (censored), 1 (death) or 2 (progression)");
    const progresses = second === secondStates.progression;
    code("salvage", resists || progresses, 1, "0 or 1 after resistance or progression");
    const third = code("state3", progresses, 1, "0 (censored) or 1 (death)");
    time[row] = duration("time1", true) + duration("time2", resists || responds) + duration("time3", progresses);
    status[row] = Number(first === firstStates.death || second === secondStates.death || third === 1);
    if (Math.abs(given.time[row] - time[row]) > 0.02 * time[row]) {
      fail(
        "time",
        `the stages add up to ${Number(time[row].toPrecision(6))}. Each stage's time must be its own length`,
      );
    }
    if (given.status[row] === 1 - status[row])
      fail("status", `the stages end in ${status[row] === 1 ? "death" : "censoring"}`);
    // Sums of rounded stages would break the ties of the recorded times.
    time[row] = given.time[row] || time[row];
  }
  return { ...given, time, status, covariates: options.covariates.map((name) => completeNumbersOf(table, name)) };
}

export function sortedCourses(courses: Courses): Courses {
  const order = canonicalOrder([...courseColumns.map((key) => courses[key]), ...courses.covariates]);
  const columns = Object.fromEntries(courseColumns.map((key) => [key, gather(courses[key], order)]));
  return { ...courses, ...columns, covariates: courses.covariates.map((column) => gather(column, order)) };
}
