import type { Rows } from "../../models/rows.ts";
import { wholeZeros, zeros } from "../../numerics/columns/zeros.ts";
import { indicatorsOf } from "../../table/codes.ts";
import { cellsOf, completeNumbersOf, groupsOf, numbersOf, refuseCell } from "../../table/columns.ts";
import type { Cell, Table } from "../../table/table.ts";
import type { LifetimeOptions } from "./options.ts";

/** A row for each person and period, in order of label and then of period. */
export interface Histories {
  readonly persons: number;
  /** Person i has the rows from starts[i] up to starts[i + 1]. */
  readonly starts: Int32Array;
  readonly person: Int32Array;
  /** The last period plus 1. */
  readonly periods: number;
  /** Quality-adjusted time accumulated by the end of the row. */
  readonly reached: Float64Array;
  readonly treated: Float64Array;
  readonly censored: Float64Array;
  /** The rows after entry, and those of them on which treatment had yet to start. */
  readonly visits: Rows;
  readonly decisions: Rows;
  /** People alive and still followed at their last row, who had not reached the horizon. */
  readonly cutShort: number;
  /** A column in this order. It must be complete at the visits. */
  covariate(name: string): Float64Array;
}

function byLabel(a: string | number, b: string | number): number {
  if (typeof a === "number" && typeof b === "number") return a - b;
  return typeof a !== typeof b ? (typeof a === "number" ? -1 : 1) : a < b ? -1 : 1;
}

/** The table's row at each place, and the place at which each person starts. */
type Arrangement = Readonly<Record<"source" | "starts", Int32Array>>;

/** A generated table is in order already, which is quicker to check than to arrange. */
function asSorted(ids: ArrayLike<Cell>, period: Float64Array): Arrangement | undefined {
  if (!(ids instanceof Float64Array) || period[0] !== 0) return undefined;
  const [source, starts] = [wholeZeros(ids.length), wholeZeros(ids.length + 1)];
  let [persons, inOrder] = [1, 1];
  for (let row = 1; row < ids.length; row++) {
    const isNew = Number(ids[row] > ids[row - 1]);
    inOrder &= Number(ids[row] >= ids[row - 1]) & Number(period[row] === (1 - isNew) * (period[row - 1] + 1));
    source[row] = starts[persons] = row;
    persons += isNew;
  }
  starts[persons] = ids.length;
  return inOrder ? { source, starts: starts.subarray(0, persons + 1) } : undefined;
}

/** The table's rows in the order of `Histories`, so that neither folds nor sums depend on the order of a file. */
function arrange(table: Table, options: LifetimeOptions): Arrangement {
  const period = completeNumbersOf(table, options.period);
  const sorted = asSorted(cellsOf(table, options.id), period);
  if (sorted) return sorted;
  const { index, labels } = groupsOf(table, options.id);
  const counts = new Int32Array(labels.length);
  for (const group of index) counts[group]++;
  const starts = new Int32Array(labels.length + 1);
  const firstRows = new Int32Array(labels.length);
  [...labels.keys()]
    .sort((a, b) => byLabel(labels[a], labels[b]))
    .forEach((group, person) => (starts[person + 1] = (firstRows[group] = starts[person]) + counts[group]));

  const source = new Int32Array(index.length).fill(-1);
  for (let row = 0; row < index.length; row++) {
    const [group, step] = [index[row], period[row]];
    if (!(Number.isInteger(step) && step >= 0 && step < counts[group]) || source[firstRows[group] + step] >= 0) {
      refuseCell(table, options.period, row, "a person's periods must run 0, 1, 2 and so on, with no gap or repeat");
    }
    source[firstRows[group] + step] = row;
  }
  return { source, starts };
}

export function readHistories(table: Table, options: LifetimeOptions): Histories {
  const { source, starts } = arrange(table, options);
  const [quality, time] = [options.quality, options.time].map((name) => numbersOf(table, name));
  const [treatment, lost, died] = [options.treatment, options.censored, options.status].map((name) =>
    indicatorsOf(table, name),
  );
  const [reached, treated, censored] = [0, 1, 2].map(() => zeros(source.length));
  const person = wholeZeros(source.length);
  const [visits, decisions]: number[][] = [[], []];
  const persons = starts.length - 1;
  let [periods, cutShort] = [0, 0];

  for (let who = 0; who < persons; who++) {
    const [first, last] = [starts[who], starts[who + 1] - 1];
    periods = Math.max(periods, last - first + 1);
    for (let place = first, total = 0; place <= last; place++) {
      const row = source[place];
      const wasTreated = place > first && treated[place - 1] === 1;
      if (Number.isNaN(lost[row])) refuseCell(table, options.censored, row, "must hold 1 (yes) or 0 (no)");
      if (lost[row] === 1) {
        if (place === first)
          refuseCell(table, options.censored, row, "nobody can drop out in period 0. Remove the person");
        if (time[row] > 0 || time[row] < 0)
          refuseCell(table, options.time, row, "must be 0 in the period at whose start a person dropped out");
        if (died[row] === 1) refuseCell(table, options.status, row, "the person had dropped out");
      } else {
        if (!(time[row] >= 0)) refuseCell(table, options.time, row, "must hold a time of 0 or more");
        if (!(quality[row] >= 0 && quality[row] <= 1)) refuseCell(table, options.quality, row, "must be from 0 to 1");
        if (Number.isNaN(died[row])) refuseCell(table, options.status, row, "must hold 1 (died) or 0");
        if (Number.isNaN(treatment[row])) refuseCell(table, options.treatment, row, "must hold 1 (treated) or 0");
        total += quality[row] * time[row];
      }
      if (place === first && treatment[row] === 1)
        refuseCell(table, options.treatment, row, "must be 0 in period 0, which comes before the first decision");
      if (wasTreated && treatment[row] === 0)
        refuseCell(table, options.treatment, row, "treatment that has started must go on");
      if (place < last && (lost[row] === 1 || died[row] === 1)) {
        refuseCell(table, lost[row] === 1 ? options.censored : options.status, row, "the person has a later period");
      }
      person[place] = who;
      reached[place] = total;
      treated[place] = treatment[row] || 0;
      censored[place] = lost[row];
      if (place > first) visits.push(place);
      if (place > first && !wasTreated && !Number.isNaN(treatment[row])) decisions.push(place);
      if (place === last && lost[row] === 0 && died[row] === 0 && total < options.horizon) cutShort++;
    }
  }

  function covariate(name: string): Float64Array {
    const cells = numbersOf(table, name);
    const values = zeros(source.length);
    for (let at = 0; at < visits.length; at++) {
      const place = visits[at];
      values[place] = cells[source[place]];
      if (Number.isNaN(values[place]))
        refuseCell(table, name, source[place], "must hold a number in every period after 0");
    }
    return values;
  }
  return { persons, starts, person, periods, reached, treated, censored, visits, decisions, cutShort, covariate };
}
