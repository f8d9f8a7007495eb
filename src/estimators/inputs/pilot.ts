// A pilot's columns, checked and grouped.
import { InputError, refuse, show } from "../../study/errors.ts";
import type { Values } from "../../study/fields.ts";
import { formatInput } from "../../study/format.ts";
import type { Warning } from "../../study/results.ts";
import { armsOf, indicatorsOf } from "../../table/codes.ts";
import { dropIncomplete, groupsOf, numbersOf, refuseCell } from "../../table/columns.ts";
import { selectRows, type Table } from "../../table/table.ts";
import type { inputFields } from "./keys.ts";
import type { Unit } from "./shares.ts";
import { crossed, grouping, type Grouping } from "./variance-components.ts";

export interface Pilot {
  readonly y: Float64Array;
  /** The people whom each row stands for, if not one. */
  readonly weights?: Float64Array;
  readonly time?: Float64Array;
  readonly arm?: Float64Array;
  readonly response?: Float64Array;
  readonly cluster?: Grouping;
  readonly strata?: Grouping;
  readonly subcluster?: Grouping;
  readonly period?: Grouping;
  readonly person?: Grouping;
  readonly warnings: readonly Warning[];
}

const mostRowPeriods = 20_000_000;
const mostPeriods = 100;

/** A row of events out of a denominator becomes two: those with an event, and those without. */
function splitTotals(
  table: Table,
  outcome: string,
  trials: string,
): { table: Table; y: Float64Array; weights: Float64Array } {
  const [events, people] = [numbersOf(table, outcome), numbersOf(table, trials)];
  const halves = Array.from(events)
    .flatMap((count, row) => [
      { row, y: 1, weight: count },
      { row, y: 0, weight: people[row] - count },
    ])
    .filter(({ weight }) => weight > 0);
  const { columns, rowNumbers, doubts } = table;
  return {
    table: selectRows(
      { columns, rowNumbers, doubts },
      halves.map(({ row }) => row),
    ),
    y: Float64Array.from(halves, ({ y }) => y),
    weights: Float64Array.from(halves, ({ weight }) => weight),
  };
}

export function readPilot(whole: Table, columns: Values<typeof inputFields> & { readonly trials?: string }): Pilot {
  const { outcome, type, treatment, treated, response } = columns;
  const used = [
    outcome,
    columns.time,
    treatment,
    columns.cluster,
    columns.period,
    columns.id,
    columns.strata,
    columns.subcluster,
  ].filter((name) => name !== undefined);
  const { table: complete, warnings } = dropIncomplete(whole, used);
  const readOutcome = type === "binary" || type === "survival" ? indicatorsOf : numbersOf;
  const { table, y, weights } =
    columns.trials === undefined
      ? { table: complete, y: readOutcome(complete, outcome), weights: undefined }
      : splitTotals(complete, outcome, columns.trials);
  const check = (
    name: string,
    values: Float64Array,
    isValid: (value: number) => boolean,
    valid: string,
  ): Float64Array => {
    const row = values.findIndex((value) => !isValid(value));
    return row < 0 ? values : refuseCell(table, name, row, `must hold ${valid}`);
  };
  if (type === "count") check(outcome, y, (count) => Number.isInteger(count) && count >= 0, "a whole number of events");
  const time =
    columns.time === undefined
      ? undefined
      : check(columns.time, numbersOf(table, columns.time), (value) => value > 0, "a time above 0");

  const [cluster, period, id, strata, subcluster] = [
    columns.cluster,
    columns.period,
    columns.id,
    columns.strata,
    columns.subcluster,
  ].map((name) => {
    const index = name === undefined ? undefined : groupsOf(table, name).index;
    return index && grouping(y.length, (row) => index[row], weights);
  });
  const periods = period?.sizes.length ?? 1;
  if (periods > mostPeriods || periods * y.length > mostRowPeriods) {
    refuse(
      "period",
      `Column ${show(columns.period)} has ${formatInput(periods)} periods. The limit is ${mostPeriods}, and ${formatInput(mostRowPeriods)} for rows times periods.`,
    );
  }
  if (cluster && cluster.sizes.length < 3)
    refuse(
      "cluster",
      `Column ${show(columns.cluster)} has ${cluster.sizes.length} clusters, but an ICC needs at least 3.`,
    );
  if (cluster && strata && crossed(cluster, strata).sizes.length > cluster.sizes.length)
    refuse(
      "strata",
      `Some cluster lies in more than one stratum of column ${show(columns.strata)}. If clusters are numbered afresh in each, name both columns as \`cluster\`.`,
    );
  const arm = treatment === undefined ? undefined : armsOf(table, treatment, { treated });
  if (arm && !arm.includes(0))
    throw new InputError({
      key: "treatment",
      message: `Column ${show(treatment)} has no control rows. Leave \`treatment\` out.`,
    });
  return {
    y,
    weights,
    time,
    arm,
    response: response === undefined ? undefined : indicatorsOf(table, response),
    cluster,
    strata,
    subcluster: cluster && subcluster && crossed(cluster, subcluster),
    period: periods > 1 ? period : undefined,
    // People are often numbered afresh in each cluster.
    person: id && cluster ? crossed(cluster, id) : id,
    warnings,
  };
}

/** Totals for each independent unit, over the rows of one arm that have a value. */
export function unitsOf(
  { cluster, person, arm, weights }: Pilot,
  values: Float64Array,
  inArm: number,
  exposure?: Float64Array,
): Unit[] {
  const units = new Map<number, Unit>();
  values.forEach((value, row) => {
    if ((arm && arm[row] !== inArm) || Number.isNaN(value)) return;
    const key = (cluster ?? person)?.index[row] ?? (weights ? 0 : row);
    const people = weights?.[row] ?? 1;
    const before = units.get(key) ?? { events: 0, exposure: 0 };
    units.set(key, { events: before.events + people * value, exposure: before.exposure + (exposure?.[row] ?? people) });
  });
  return [...units.values()];
}
