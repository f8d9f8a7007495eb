// A table reduced to what the methods for parallel trials fit.
import { allocateCells, type ClusterCells } from "../../models/cells.ts";
import { infiniteEstimates } from "../../models/glm/families.ts";
import { fallingOrder } from "../../numerics/order.ts";
import { standardised } from "../../numerics/standardise.ts";
import { FitError, refuse, show } from "../../study/errors.ts";
import type { Warning } from "../../study/results.ts";
import { ensured } from "../../study/validate.ts";
import { armsOf, indicatorsOf } from "../../table/codes.ts";
import { completeNumbersOf, dropIncomplete, groupsOf, numbersOf, refuseCell } from "../../table/columns.ts";
import type { Table } from "../../table/table.ts";
import type { CommonOptions, OutcomeKind } from "./method.ts";

/** The columns of `cells` are the intercept, treatment and the covariates. Without clusters, each arm stands for one. */
export interface Sample {
  readonly cells: ClusterCells;
  /** Whether each covariate varies within some cluster. */
  readonly varies: readonly boolean[];
  /** The outcome of every row, for a count. */
  counts?: Float64Array;
}

export interface SurvivalSample {
  /** Treatment as 0 and 1, and then the covariates, centred. */
  columns: Float64Array[];
  time: Float64Array;
  status: Float64Array;
  /** For start-stop rows, and for a model with a baseline hazard in each stratum. */
  readonly start?: Float64Array;
  readonly strata?: Int32Array;
  cluster: Int32Array;
  clusters: number;
  readonly varies: readonly boolean[];
}

export const treatmentColumn = 1;

export function checkArmCounts(treated: number, total: number, isClustered: boolean): void {
  if (Math.min(treated, total - treated) >= (isClustered ? 2 : 1)) return;
  throw new FitError(isClustered ? "Each arm needs at least 2 clusters with data." : "One arm has no data.");
}

/** The clusters less the columns that are constant within each. */
export const clusterDf = ({ cells, varies }: Sample): number =>
  varies.reduce((df, isVarying) => df - Number(!isVarying), cells.count - 2);

export function rowsIn({ count, starts, size }: ClusterCells): number {
  let rows = 0;
  for (let cell = 0; cell < starts[count]; cell++) rows += size[cell];
  return rows;
}

export function treatedClusters({ count, starts, means, order }: ClusterCells): number {
  let treated = 0;
  for (let index = 0; index < count; index++) treated += means[starts[index] * (order + 1) + treatmentColumn];
  return treated;
}

/** Control, then treated: the rows, and the mean outcome. */
export function armTotals({
  count,
  starts,
  size,
  means,
  order,
}: ClusterCells): Record<"rows" | "means", [number, number]> {
  const totals: ReturnType<typeof armTotals> = { rows: [0, 0], means: [0, 0] };
  for (let cell = 0; cell < starts[count]; cell++) {
    const arm = means[cell * (order + 1) + treatmentColumn];
    totals.rows[arm] += size[cell];
    totals.means[arm] += size[cell] * means[cell * (order + 1) + order];
  }
  for (let arm = 0; arm < 2; arm++) totals.means[arm] /= totals.rows[arm];
  return totals;
}

export function checkEvents(cells: ClusterCells, kind: OutcomeKind): void {
  if (kind === "gaussian") return;
  const isExtreme = (mean: number): boolean => mean === 0 || (kind === "binomial" && mean === 1);
  if (armTotals(cells).means.some(isExtreme)) throw new FitError(infiniteEstimates);
}

function checkedNumbers(table: Table, name: string, isValid: (value: number) => boolean, wanted: string): Float64Array {
  const numbers = numbersOf(table, name);
  for (let row = 0; row < numbers.length; row++)
    if (!isValid(numbers[row])) refuseCell(table, name, row, `must hold ${wanted}`);
  return numbers;
}

interface Layout {
  readonly arms: Float64Array;
  readonly cluster: Int32Array;
  readonly firstRows: readonly number[];
  readonly covariates: Float64Array[];
  readonly variesWithin: (column: Float64Array) => boolean;
}

function readLayout(table: Table, options: CommonOptions, outcomes: readonly string[], mayMixArms = false): Layout {
  const arms = armsOf(table, options.treatment, { treated: options.treated });
  const gap = arms.findIndex(Number.isNaN);
  if (gap >= 0) refuseCell(table, options.treatment, gap, "every row needs an arm");
  const isClustered = options.cluster !== undefined;
  const cluster = isClustered ? groupsOf(table, options.cluster).index : new Int32Array(arms.length);
  const firstRows: number[] = [];
  for (let row = 0; row < arms.length; row++) {
    if (!isClustered) cluster[row] = Number(arms[row] !== arms[0]);
    if (arms[(firstRows[cluster[row]] ??= row)] !== arms[row] && !mayMixArms)
      refuseCell(table, options.treatment, row, "an earlier row of its cluster is in the other arm");
  }
  const clustersWith = (arm: number): number => new Set(cluster.filter((_, row) => arms[row] === arm)).size;
  const isMixed = mayMixArms && arms.some((arm, row) => arm !== arms[firstRows[cluster[row]]]);
  if (isMixed) checkArmCounts(clustersWith(1), clustersWith(0) + clustersWith(1), isClustered);
  else checkArmCounts(firstRows.filter((row) => arms[row] === 1).length, firstRows.length, isClustered);
  const covariates = (options.covariates ?? []).map((name) => {
    if ([...outcomes, options.treatment].includes(name))
      refuse("covariates", `\`covariates\` holds ${show(name)}, which is the outcome or the treatment. Remove it.`);
    const column = completeNumbersOf(table, name);
    if (column.every((value) => value === column[0]))
      throw new FitError(`The covariate ${show(name)} is the same in every row.`);
    return column;
  });
  const variesWithin = (column: Float64Array): boolean =>
    column.some((value, row) => value !== column[firstRows[cluster[row]]]);
  return { arms, cluster, firstRows, covariates, variesWithin };
}

interface Outcomes {
  readonly y: Float64Array;
  readonly exposure?: Float64Array;
  /** The people in each row, of whom `y` then counts those with an event. */
  readonly trials?: Float64Array;
}

/** One cell for each cluster, or for each row if anything but the outcome varies within one. */
function toCells(layout: Layout, { y, exposure, trials }: Outcomes, isByRow: boolean): ClusterCells {
  const { cluster, firstRows } = layout;
  const columns = [layout.arms, ...layout.covariates];
  const [count, order] = [firstRows.length, columns.length + 1];
  const cells = allocateCells(count, isByRow ? y.length : count, order);
  const { starts, size, means, squares } = cells;
  cells.count = count;
  if (exposure) cells.exposure = new Float64Array(size.length);
  if (isByRow) for (const index of cluster) starts[index + 1]++;
  for (let index = 0; index < count; index++) starts[index + 1] += starts[index] + Number(!isByRow);
  const next = starts.slice();
  for (let row = 0; row < y.length; row++) {
    const cell = isByRow ? next[cluster[row]]++ : cluster[row];
    const at = cell * (order + 1);
    if (size[cell] === 0) {
      means[at] = 1;
      for (let k = 1; k < order; k++) means[at + k] = columns[k - 1][row];
      if (exposure && cells.exposure) cells.exposure[cell] = exposure[row];
    }
    if (trials) {
      const events = Math.round(size[cell] * means[at + order]) + y[row];
      means[at + order] = events / (size[cell] += trials[row]);
      squares[cell] = events * (1 - means[at + order]);
      continue;
    }
    size[cell]++;
    const deviation = y[row] - means[at + order];
    means[at + order] += deviation / size[cell];
    squares[cell] += deviation * (y[row] - means[at + order]);
  }
  return cells;
}

type SampleOptions = CommonOptions & { readonly outcome: string; readonly exposure?: string; readonly trials?: string };
type Reader = (table: Table, options: SampleOptions, kind: OutcomeKind) => { data: Sample; warnings: Warning[] };

const reader =
  (recode: (column: Float64Array) => Float64Array): Reader =>
  (whole, options, kind) => {
    const { table, warnings } = dropIncomplete(whole, [options.outcome]);
    const isCount = (value: number): boolean => Number.isInteger(value) && value >= 0;
    const y =
      kind === "poisson"
        ? checkedNumbers(table, options.outcome, isCount, "a count: a whole number from 0")
        : (kind === "binomial" && options.trials === undefined ? indicatorsOf : numbersOf)(table, options.outcome);
    const exposure =
      options.exposure === undefined
        ? undefined
        : checkedNumbers(table, options.exposure, (value) => value > 0, "a time above 0");
    const trials = options.trials === undefined ? undefined : numbersOf(table, options.trials);
    const layout = readLayout(table, options, [options.outcome]);
    const varies = layout.covariates.map(layout.variesWithin);
    const isByRow = varies.includes(true) || (exposure !== undefined && layout.variesWithin(exposure));
    const cells = toCells({ ...layout, covariates: layout.covariates.map(recode) }, { y, exposure, trials }, isByRow);
    return { data: { cells, varies, counts: y }, warnings };
  };

/** Covariates are centred and scaled, which leaves the treatment effect alone and keeps its digits. */
export const readSample = reader((column) => standardised(column));

/** For the methods whose answer depends on how the covariates are coded. */
export const readSampleAsCoded = reader((column) => column);

/** Beyond what a processor's cache holds, the fit is several times quicker on rows in the order in which it reads them. */
const manyRows = 100_000;

function fromLastTime(sample: SurvivalSample): SurvivalSample {
  const order = fallingOrder(sample.time);
  const sorted = <Column extends Float64Array | Int32Array>(column: Column): Column => {
    const copy = column.slice() as Column;
    for (let at = 0; at < order.length; at++) copy[at] = column[order[at]];
    return copy;
  };
  const { columns, time, status, cluster, start, strata } = sample;
  return {
    ...sample,
    columns: columns.map(sorted),
    time: sorted(time),
    status: sorted(status),
    cluster: sorted(cluster),
    start: start && sorted(start),
    strata: strata && sorted(strata),
  };
}

export function readSurvival(
  whole: Table,
  options: CommonOptions & {
    readonly time: string;
    readonly status: string;
    readonly start?: string;
    readonly strata?: string;
  },
): { data: SurvivalSample; warnings: Warning[] } {
  const { table, warnings } = dropIncomplete(whole, [options.time, options.status]);
  const time = checkedNumbers(table, options.time, (value) => value >= 0, "a time of at least 0");
  const status = indicatorsOf(table, options.status);
  const { arms, cluster, firstRows, covariates, variesWithin } = readLayout(
    table,
    options,
    [options.time, options.status],
    true,
  );
  const start = options.start === undefined ? undefined : completeNumbersOf(table, options.start);
  const late = start?.findIndex((from, row) => !(from < time[row])) ?? -1;
  if (late >= 0) refuseCell(table, ensured(options.start), late, `must be before the row's time, ${time[late]}`);
  const strata = options.strata === undefined ? undefined : groupsOf(table, options.strata).index;
  const columns = [arms, ...covariates.map((column) => standardised(column))];
  const sample = {
    columns,
    time,
    status,
    start,
    strata,
    cluster,
    clusters: firstRows.length,
    varies: covariates.map(variesWithin),
  };
  return {
    data: time.length > manyRows ? fromLastTime(sample) : sample,
    warnings,
  };
}
