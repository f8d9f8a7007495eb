// A cluster-by-period trial, reduced from its rows to the summaries that every analysis needs.
import { InputError, refuse, show } from "../../study/errors.ts";
import type { Warning } from "../../study/results.ts";
import { armsOf, indicatorsOf } from "../../table/codes.ts";
import { cellsOf, completeNumbersOf, dropIncomplete, groupsOf, numberIn } from "../../table/columns.ts";
import { numbersOf, refuseCell, rowNumber, type Groups } from "../../table/columns.ts";
import type { Table } from "../../table/table.ts";
import { mostPeriods } from "./keys.ts";

/** Cells are numbered cluster by cluster. The variables are the covariates, then the outcome. */
export interface CellGrid {
  readonly clusters: number;
  readonly periods: number;
  /** The number of variables. */
  readonly width: number;
  /** Each period's place in the calendar, in steps from the first. */
  readonly time: Float64Array;
  /** 0 where nobody was measured. */
  readonly size: Float64Array;
  readonly treatment: Float64Array;
  readonly means: Float64Array;
  /** Each cell's cross-products of the variables about their means: lower triangles. */
  readonly scatter: Float64Array;
  /** The rows, where people are followed over time. A person's number means nothing outside their cluster. */
  readonly people?: { cell: Int32Array; person: Int32Array; variables: readonly Float64Array[] };
  /** Each cluster's batch, from 0, and each batch's first time. */
  readonly batches?: { of: Int32Array; starts: Float64Array };
  /** For a rate: the time for which each cell's people were observed in all. */
  readonly exposure?: Float64Array;
  /** The rows of a time to an event. */
  readonly followUp?: { cell: Int32Array; time: Float64Array; status: Float64Array };
  /** The sizes before some periods were left out of the fit. Exposure times still count those periods. */
  readonly measured?: Float64Array;
  /** The label of a stratum that has only one cluster. */
  readonly loneStratum?: string | number;
}

export interface GridReading {
  readonly grid: CellGrid;
  /** By row of those in use. */
  readonly cell: Int32Array;
  readonly warnings: Warning[];
}

export function allocateGrid(clusters: number, time: Float64Array, width: number): CellGrid {
  const cells = clusters * time.length;
  if (cells * width * width > 5e7) {
    const message = `${clusters} clusters, ${time.length} periods and ${width - 1} covariates are past the limit of 50 million for clusters × periods × (covariates + 1)².`;
    throw new InputError({ message });
  }
  const [size, treatment, means, scatter] = [1, 1, width, width * width].map((each) => new Float64Array(cells * each));
  return { clusters, periods: time.length, width, time, size, treatment, means, scatter };
}

export interface GridColumns {
  readonly outcome: string;
  readonly treatment: string;
  readonly treated?: string | number;
  readonly cluster: string;
  readonly period: string;
  readonly covariates?: readonly string[];
  readonly id?: string;
  readonly family?: string;
  readonly trials?: string;
  readonly exposure?: string;
  readonly batch?: string;
  /** Each stratum but the first adds an indicator to the covariates. */
  readonly strata?: string;
}

/** A number from 0 to 1 is the share of the effect that applies; anything else names one of two arms. */
function readTreatment(table: Table, { treatment: name, treated }: GridColumns): Float64Array {
  const cells = cellsOf(table, name);
  const numbers = cells instanceof Float64Array ? cells : Float64Array.from(cells, numberIn);
  let areShares = treated === undefined;
  for (let row = 0; areShares && row < numbers.length; row++) areShares = numbers[row] >= 0 && numbers[row] <= 1;
  if (areShares) return numbers;
  const blank = Array.prototype.indexOf.call(cells, null);
  if (blank >= 0) refuseCell(table, name, blank, "every row needs a treatment. Fill it in or remove the row");
  return armsOf(table, name, { treated });
}

function readOutcome(table: Table, { outcome: name, family, trials }: GridColumns): Float64Array {
  if (family === "binomial" && trials === undefined) return indicatorsOf(table, name);
  const outcome = numbersOf(table, name);
  const negative = family === "poisson" ? outcome.findIndex((count) => count < 0) : -1;
  if (negative >= 0) refuseCell(table, name, negative, "a count must be at least 0");
  return outcome;
}

/** The distinct periods, in order. */
function readPeriods(periods: Float64Array, name: string): Float64Array {
  const seen = new Set<number>();
  for (let row = 0; row < periods.length; row++) if (periods[row] !== periods[row - 1]) seen.add(periods[row]);
  if (seen.size > mostPeriods) {
    refuse(
      "period",
      `\`period\` is ${show(name)}, which has ${seen.size} values. The limit is ${mostPeriods} periods.`,
    );
  }
  return Float64Array.from(seen).sort();
}

/** The shortest gap is one step, so that months 0, 3, 6 count like periods 1, 2, 3. */
function calendar(periods: Float64Array): Float64Array {
  const step = Math.min(...periods.subarray(1).map((period, before) => period - periods[before]));
  return periods.map((period) => Number(((period - periods[0]) / step).toFixed(6)));
}

/** Adds the rows' means and cross-products to a grid that has its sizes. Runs of rows from one cell are summed first. */
export function summariseRows(grid: CellGrid, cell: Int32Array, variables: readonly Float64Array[]): void {
  const { width, size, means, scatter } = grid;
  for (let a = 0; a < width; a++) {
    const values = variables[a];
    for (let row = 0; row < cell.length;) {
      const at = cell[row];
      let total = 0;
      for (; row < cell.length && cell[row] === at; row++) total += values[row];
      means[at * width + a] += total;
    }
    for (let at = 0; at < size.length; at++) if (size[at] > 0) means[at * width + a] /= size[at];
    for (let b = 0; b <= a; b++) {
      const others = variables[b];
      for (let row = 0; row < cell.length;) {
        const at = cell[row];
        const mean = means[at * width + a];
        const otherMean = means[at * width + b];
        let total = 0;
        for (; row < cell.length && cell[row] === at; row++) total += (values[row] - mean) * (others[row] - otherMean);
        scatter[(at * width + a) * width + b] += total;
      }
    }
  }
}

/** As `summariseRows`, where a row stands for `trials` people and its outcome counts those with an event. */
function summariseTotals(
  grid: CellGrid,
  cell: Int32Array,
  variables: readonly Float64Array[],
  trials: Float64Array,
): void {
  const { width, size, means, scatter } = grid;
  const risks = variables[width - 1].map((events, row) => events / trials[row]);
  const values = [...variables.slice(0, -1), risks];
  cell.forEach((at, row) =>
    values.forEach((column, a) => (means[at * width + a] += (trials[row] / size[at]) * column[row])),
  );
  cell.forEach((at, row) => {
    const gaps = values.map((column, a) => column[row] - means[at * width + a]);
    for (let a = 0; a < width; a++)
      for (let b = 0; b <= a; b++) scatter[(at * width + a) * width + b] += trials[row] * gaps[a] * gaps[b];
    // The people of one row differ in outcome alone.
    scatter[(at + 1) * width * width - 1] += trials[row] * risks[row] * (1 - risks[row]);
  });
}

/** The grid with only some of its covariates, by their positions. */
export function withCovariates(grid: CellGrid, chosen: readonly number[]): CellGrid {
  const { width, size, people } = grid;
  if (chosen.length === width - 1 && chosen.every((position, k) => position === k)) return grid;
  const kept = [...chosen, width - 1];
  const [means, scatter] = [kept.length, kept.length ** 2].map((each) => new Float64Array(size.length * each));
  for (let at = 0; at < size.length; at++) {
    for (let a = 0; a < kept.length; a++) {
      means[at * kept.length + a] = grid.means[at * width + kept[a]];
      for (let b = 0; b <= a; b++) {
        const entry = (at * width + Math.max(kept[a], kept[b])) * width + Math.min(kept[a], kept[b]);
        scatter[(at * kept.length + a) * kept.length + b] = grid.scatter[entry];
      }
    }
  }
  const variables = people && kept.map((position) => people.variables[position]);
  return { ...grid, width: kept.length, means, scatter, people: people && variables && { ...people, variables } };
}

/** Each cluster's label in a column, such as its batch, that must have only one for it. */
function labelsByCluster(table: Table, name: string, clusters: Groups): Groups {
  const { index, labels } = groupsOf(table, name);
  const own = new Int32Array(clusters.labels.length).fill(-1);
  clusters.index.forEach((cluster, row) => {
    if (own[cluster] < 0) own[cluster] = index[row];
    if (own[cluster] === index[row]) return;
    const other = rowNumber(table, clusters.index.indexOf(cluster));
    const complaint = `row ${other} has another for the same cluster. A cluster must have only one, and a label of its own`;
    refuseCell(table, name, row, complaint);
  });
  return { index: own, labels };
}

function batchesOf({ periods, size, time }: CellGrid, { index, labels }: Groups): CellGrid["batches"] {
  const starts = new Float64Array(labels.length).fill(Infinity);
  size.forEach((people, at) => {
    const batch = index[Math.floor(at / periods)];
    if (people > 0) starts[batch] = Math.min(starts[batch], time[at % periods]);
  });
  return { of: index, starts };
}

function exposureOf(table: Table, name: string, cell: Int32Array, cells: number): Float64Array {
  const totals = new Float64Array(cells);
  completeNumbersOf(table, name).forEach((time, row) => {
    if (!(time > 0)) refuseCell(table, name, row, "a time observed must be above 0");
    totals[cell[row]] += time;
  });
  return totals;
}

function checkConstantInCells(table: Table, name: string, values: Float64Array, cell: Int32Array): void {
  const firstRows: number[] = [];
  cell.forEach((at, row) => {
    if (values[(firstRows[at] ??= row)] === values[row]) return;
    const complaint = `this covariate varies within a cluster and period: row ${rowNumber(table, firstRows[at])} has another value. This method fits the means of those cells, so leave it out, or use the linear mixed model or ANCOVA`;
    refuseCell(table, name, row, complaint, "covariates");
  });
}

const mostStrata = 100;

/** For a method whose covariates must not vary within a cell. */
export const readCellsOf = (table: Table, columns: GridColumns): GridReading => readGridOf(table, columns, true);

export function readGridOf(whole: Table, columns: GridColumns, isCellLevel = false): GridReading {
  const outcomes = cellsOf(whole, columns.outcome);
  const isComplete = outcomes instanceof Float64Array && !outcomes.includes(NaN);
  const { table, warnings } = isComplete ? { table: whole, warnings: [] } : dropIncomplete(whole, [columns.outcome]);
  const clusters = groupsOf(table, columns.cluster);
  const period = completeNumbersOf(table, columns.period);
  const treatment = readTreatment(table, columns);
  const covariates = (columns.covariates ?? []).map((name) => completeNumbersOf(table, name));
  const strata = columns.strata === undefined ? undefined : labelsByCluster(table, columns.strata, clusters);
  if (strata && strata.labels.length > mostStrata)
    refuse("strata", `\`strata\` has ${strata.labels.length} labels, and the limit is ${mostStrata}.`);
  const indicators = (strata?.labels ?? [])
    .slice(1)
    .map((_, before) => Float64Array.from(clusters.index, (cluster) => Number(strata?.index[cluster] === before + 1)));
  const variables = [...covariates, ...indicators, readOutcome(table, columns)];
  const trials = columns.trials === undefined ? undefined : numbersOf(table, columns.trials);
  const periods = readPeriods(period, columns.period);
  const grid = allocateGrid(clusters.labels.length, calendar(periods), variables.length);

  const cell = new Int32Array(period.length);
  for (let row = 0, column = 0; row < cell.length; row++) {
    if (period[row] !== periods[column]) column = periods.indexOf(period[row]);
    const at = (cell[row] = clusters.index[row] * grid.periods + column);
    if (grid.size[at] === 0) grid.treatment[at] = treatment[row];
    else if (grid.treatment[at] !== treatment[row]) {
      const other = rowNumber(table, cell.indexOf(at));
      const complaint = `row ${other} has another treatment for the same cluster and period. It must be the same for all of them`;
      refuseCell(table, columns.treatment, row, complaint);
    }
    grid.size[at] += trials ? trials[row] : 1;
  }
  if (trials) summariseTotals(grid, cell, variables, trials);
  else summariseRows(grid, cell, variables);
  if (isCellLevel) columns.covariates?.forEach((name, a) => checkConstantInCells(table, name, covariates[a], cell));
  const { id, batch, exposure } = columns;
  const extras = {
    people: id === undefined ? undefined : { cell, person: groupsOf(table, id).index, variables },
    batches: batch === undefined ? undefined : batchesOf(grid, labelsByCluster(table, batch, clusters)),
    exposure: exposure === undefined ? undefined : exposureOf(table, exposure, cell, grid.size.length),
    loneStratum: strata?.labels.find((_, at) => strata.index.indexOf(at) === strata.index.lastIndexOf(at)),
  };
  return { grid: { ...grid, ...extras }, cell, warnings };
}
