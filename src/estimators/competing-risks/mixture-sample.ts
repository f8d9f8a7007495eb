// A table as the mixture model reads it.
import type { Columns } from "../../numerics/columns/arithmetic.ts";
import { sortedQuantile } from "../../numerics/quantile.ts";
import { spreadOf, standardised } from "../../numerics/standardise.ts";
import { sum, sumOf } from "../../numerics/sums.ts";
import { FitError, refuse, show } from "../../study/errors.ts";
import { formatInput } from "../../study/format.ts";
import type { Warning } from "../../study/results.ts";
import { armsOf } from "../../table/codes.ts";
import { groupsOf, numbersOf } from "../../table/columns.ts";
import type { Table } from "../../table/table.ts";
import { readEvents } from "./data.ts";
import { mixtureData, rowsBy, type MixtureData } from "./mixture-data.ts";
import type { Options } from "./mixture-options.ts";
import { pairsWithin, type Pairs } from "./mixture-pairs.ts";

const limits = { rows: 100_000, pairs: 200_000 };

/** Times are in units of `unit`, the mean time of an event. */
export interface Sample {
  readonly data: MixtureData;
  readonly unit: number;
  /** The treatment and the covariates, standardised by `scales`. */
  readonly columns: Columns;
  readonly scales: readonly number[];
  readonly instrument?: Float64Array;
  readonly pairs?: Pairs;
  /** Each row's independent unit for resampling, numbered in order of appearance. */
  readonly units: Int32Array;
  readonly warnings: Warning[];
}

function checkedPairs(units: Int32Array, data: MixtureData, cluster: string): Pairs {
  const members = rowsBy(units);
  const count = sumOf(members, ({ length }) => length * (length - 1));
  if (count === 0 || count > limits.pairs) {
    refuse(
      "cluster",
      `Column ${show(cluster)} makes ${formatInput(count)} pairs of patients within clusters, but must make 1 to ${formatInput(limits.pairs)}.`,
    );
  }
  return pairsWithin(members, data);
}

export function readSample(whole: Table, options: Options): Sample {
  const { treatment, treated, covariates, instrument, cluster, censoringStrata, gridPoints } = options;
  const used = [treatment, ...covariates, instrument, cluster, censoringStrata];
  const { table, time, status, warnings } = readEvents(whole, options, used);
  if (time.length > limits.rows)
    refuse(
      "data",
      `The table has ${formatInput(time.length)} rows, and this method's limit is ${formatInput(limits.rows)}.`,
    );
  const exposure = treated === undefined ? numbersOf(table, treatment) : armsOf(table, treatment, { treated });
  const others = instrument === undefined ? covariates : [...covariates, instrument];
  const given = [exposure, ...others.map((name) => numbersOf(table, name))];
  const spreads = given.map(spreadOf);
  if (spreads.some(({ sd }) => sd === 0))
    throw new FitError("The treatment, the instrument or a covariate is the same in every row.");
  const columns = given.map((values, j) => standardised(values, spreads[j]));

  const eventTimes = time.filter((_, row) => status[row] > 0).sort();
  const unit = sum(eventTimes) / eventTimes.length;
  if (unit === 0) throw new FitError("Every event is at time 0.");
  const grid = new Float64Array(gridPoints).map(
    (_, g) => sortedQuantile(eventTimes, (g + 1) / (gridPoints + 1)) / unit,
  );
  const stratum = censoringStrata === undefined ? new Int32Array(time.length) : groupsOf(table, censoringStrata).index;
  const inUnits = time.map((value) => value / unit);
  const data = mixtureData(inUnits, status, columns, stratum, grid);
  const units = cluster === undefined ? Int32Array.from(time.keys()) : groupsOf(table, cluster).index;
  const count = 1 + covariates.length;
  return {
    data,
    unit,
    columns: columns.slice(0, count),
    scales: spreads.slice(0, count).map(({ sd }) => sd),
    instrument: columns.at(count),
    pairs: cluster === undefined ? undefined : checkedPairs(units, data, cluster),
    units,
    warnings,
  };
}
