// A wide table of treatments and responses, as each person's courses.
import { FitError } from "../../../study/errors.ts";
import { counted } from "../../../study/format.ts";
import type { Warning } from "../../../study/results.ts";
import { indicatorsOf } from "../../../table/codes.ts";
import { dropIncomplete, numbersOf, refuseCell } from "../../../table/columns.ts";
import { rowCount, type Table } from "../../../table/table.ts";
import { termValues } from "../../../table/terms.ts";
import type { MixtureOptions } from "./keys.ts";

/** Stages and treatments count from 0. */
export interface Course {
  readonly stage: number;
  readonly treatment: number;
  readonly response: number;
}

/** Each after a 1 for the intercept. */
export interface Covariates {
  readonly subgroup: readonly number[];
  readonly response: readonly number[];
}

/** People who are alike in everything share one. */
export interface History extends Covariates {
  count: number;
  readonly courses: readonly Course[];
  /** The distinct treatments received. */
  readonly received: readonly number[];
}

export interface Standard {
  readonly mean: number;
  readonly sd: number;
}

export interface MixtureData {
  readonly treatments: number;
  readonly people: number;
  /** Their covariates are standardised, so that every parameter is of order 1. */
  readonly histories: readonly History[];
  readonly standards: Readonly<Record<keyof Covariates, readonly Standard[]>>;
  readonly warnings: readonly Warning[];
}

const mostTreatments = 5;

export const standardised = (standards: readonly Standard[], valueOf: (column: number) => number): number[] => [
  1,
  ...standards.map(({ mean, sd }, column) => (valueOf(column) - mean) / sd),
];

function standardOf(values: Float64Array, name: string): Standard {
  const mean = values.reduce((total, value) => total + value, 0) / values.length;
  if (values.every((value) => value === values[0]))
    throw new FitError(`The covariate "${name}" is the same for everyone.`);
  return { mean, sd: Math.sqrt(values.reduce((total, value) => total + (value - mean) ** 2, 0) / values.length) };
}

export function readCourses(whole: Table, options: MixtureOptions, least = 2): MixtureData {
  const { stages, subgroupCovariates, responseCovariates } = options;
  const { table, warnings } = dropIncomplete(whole, [
    stages[0].treatment,
    stages[0].response,
    ...subgroupCovariates,
    ...responseCovariates,
  ]);
  const given = stages.map(({ treatment }) => numbersOf(table, treatment));
  const responses = stages.map(({ response }) => indicatorsOf(table, response));
  const [subgroup, response] = [subgroupCovariates, responseCovariates].map((names) => {
    const columns = names.map((name) => termValues(table, name));
    const standards = columns.map((column, at) => standardOf(column, names[at]));
    return { standards, of: (row: number) => standardised(standards, (column) => columns[column][row]) };
  });
  const isPlain = subgroupCovariates.length + responseCovariates.length === 0;
  const histories = new Map<number, History>();
  const seen = new Set<number>();
  const people = rowCount(table);
  let unfinished = 0;
  for (let row = 0; row < people; row++) {
    const courses: Course[] = [];
    let path = 0;
    for (let stage = 0; stage < stages.length; stage++) {
      const [label, response] = [given[stage][row], responses[stage][row]];
      path *= 2 * mostTreatments + 2;
      if (Number.isNaN(label)) {
        if (!Number.isNaN(response)) refuseCell(table, stages[stage].response, row, "that course has no treatment");
      } else if (!(Number.isInteger(label) && label >= 1 && label <= mostTreatments)) {
        refuseCell(
          table,
          stages[stage].treatment,
          row,
          `treatments must be numbered from 1 to at most ${mostTreatments}`,
        );
      } else if (Number.isNaN(response)) unfinished++;
      else {
        courses.push({ stage, treatment: label - 1, response });
        path += 2 * label + response;
      }
    }
    const known = isPlain ? histories.get(path) : undefined;
    if (known) known.count++;
    else {
      const received = [...new Set(courses.map(({ treatment }) => treatment))];
      for (const treatment of received) seen.add(treatment);
      histories.set(isPlain ? path : row, {
        count: 1,
        courses,
        received,
        subgroup: subgroup.of(row),
        response: response.of(row),
      });
    }
  }
  const treatments = Math.max(least, Math.max(...seen) + 1);
  if (seen.size < treatments)
    throw new FitError(
      "Some treatment was given to nobody. There must be at least two, numbered from 1 without a gap.",
    );
  const message = `Left out ${counted(unfinished, "course")} with a treatment but no response.`;
  return {
    treatments,
    people,
    histories: [...histories.values()],
    standards: { subgroup: subgroup.standards, response: response.standards },
    warnings: [...warnings, ...(unfinished > 0 ? [{ code: "courses-dropped", message }] : [])],
  };
}
