// Rows reduced to plain means, for the analyses that compare pairs, sites or groups.
import { fitLeastSquares, toModelMatrix } from "../../models/linear/least-squares.ts";
import type { Warning } from "../../study/results.ts";
import type { Table } from "../../table/table.ts";
import type { OutcomeKind } from "./method.ts";
import { readLayout, readOutcomes, type Layout, type SampleOptions } from "./sample.ts";

export interface Rows extends Layout {
  readonly table: Table;
  readonly y: Float64Array;
  readonly exposure?: Float64Array;
}

export function readRows(whole: Table, options: SampleOptions, kind: OutcomeKind): { data: Rows; warnings: Warning[] } {
  const { warnings, ...outcomes } = readOutcomes(whole, options, kind);
  return { data: { ...outcomes, ...readLayout(outcomes.table, options, [options.outcome]) }, warnings };
}

/** Each row's group, numbered from 0. A group may be empty. */
export interface Grouping {
  readonly index: Int32Array;
  readonly count: number;
}

/** NaN for an empty group. Measured from each group's first value, so that a constant is its own mean exactly. */
export function meansBy({ index, count }: Grouping, values: ArrayLike<number>): Float64Array {
  const [firsts, totals, sizes] = [new Float64Array(count), new Float64Array(count), new Float64Array(count)];
  for (let row = 0; row < index.length; row++) {
    if (sizes[index[row]]++ === 0) firsts[index[row]] = values[row];
    totals[index[row]] += values[row] - firsts[index[row]];
  }
  return totals.map((total, group) => firsts[group] + total / sizes[group]);
}

/** Each group's mean outcome, or its rate where there is an exposure. */
export function summariesBy(groups: Grouping, y: Float64Array, exposure?: Float64Array): Float64Array {
  const [means, times] = [meansBy(groups, y), exposure && meansBy(groups, exposure)];
  return times ? means.map((mean, group) => mean / times[group]) : means;
}

/** The outcome less each covariate that varies within the cells, times its slope pooled within them; and the other covariates. */
export function adjustedWithin(
  cells: Grouping,
  y: Float64Array,
  covariates: readonly Float64Array[],
): { y: Float64Array; constant: Float64Array[] } {
  const deviations = (column: Float64Array): Float64Array => {
    const means = meansBy(cells, column);
    return column.map((value, row) => value - means[cells.index[row]]);
  };
  const columns = covariates.map((column) => ({ column, within: deviations(column) }));
  const varying = columns.filter(({ within }) => within.some((value) => value !== 0));
  const constant = columns.filter((each) => !varying.includes(each)).map(({ column }) => column);
  if (varying.length === 0) return { y, constant };
  const { coefficients } = fitLeastSquares(toModelMatrix(varying.map(({ within }) => within)), deviations(y));
  const adjusted = y.slice();
  varying.forEach(({ column }, k) => column.forEach((value, row) => (adjusted[row] -= coefficients[k] * value)));
  return { y: adjusted, constant };
}
