// A SMART whose clusters draw the first treatment, and whose people then respond and are randomised again.
// Under independence, the people of one cluster on one path can be fitted as a unit. The sandwich is over clusters.
import type { UnitEquations } from "../../models/gee/sandwich.ts";
import type { Groups } from "../../table/columns.ts";
import type { Table } from "../../table/table.ts";
import { cellsOfRows, sharedByUnit, type PathOptions } from "./paths.ts";
import { structureOf } from "./structure.ts";
import { mostCells, type SmartRows } from "./units.ts";

/** How such units lie in their clusters. A cluster's units stand together. */
export interface Nesting {
  readonly cluster: ArrayLike<number>;
  readonly people: ArrayLike<number>;
  /** How many covariates are constant in every cluster. */
  readonly clusterCovariates: number;
}

export function nestedRows(
  table: Table,
  clusters: Groups,
  variables: readonly Float64Array[],
  options: PathOptions,
): { rows: SmartRows; nesting: Nesting } {
  const [cellOfRow, { cells }] = [cellsOfRows(table, options), structureOf(options)];
  const armOfRow = cellOfRow.map((cell) => cells[cell].arm);
  sharedByUnit(table, clusters, armOfRow, [options.treatment], "have one first treatment");
  const keyOfRow = clusters.index.map((cluster, row) => cluster * mostCells + cellOfRow[row]);
  const keys = Int32Array.from(new Set(keyOfRow)).sort();
  const unitOfKey = new Map(Array.from(keys, (key, unit) => [key, unit]));
  const index = keyOfRow.map((key) => unitOfKey.get(key) ?? 0);
  const [people, someRow] = [new Float64Array(keys.length), new Int32Array(clusters.labels.length)];
  index.forEach((unit, row) => {
    people[unit]++;
    someRow[clusters.index[row]] = row;
  });
  const isConstant = (column: Float64Array): boolean =>
    column.every((value, row) => value === column[someRow[clusters.index[row]]]);
  return {
    rows: { groups: { index, labels: [] }, cell: Uint8Array.from(keys, (key) => key % mostCells), variables },
    nesting: {
      cluster: keys.map((key) => Math.floor(key / mostCells)),
      people,
      clusterCovariates: variables.slice(0, -1).filter(isConstant).length,
    },
  };
}

/** Sums, in place, the equations of the units that share a cluster. */
export function sumByCluster(equations: UnitEquations, clusterOfUnit: readonly number[]): void {
  const { order, information, scores } = equations;
  let last = -1;
  clusterOfUnit.forEach((cluster, unit) => {
    const isNew = cluster !== clusterOfUnit[unit - 1];
    if (isNew) last++;
    const add = (values: Float64Array, width: number): void => {
      for (let at = 0; at < width; at++)
        values[last * width + at] = values[unit * width + at] + (isNew ? 0 : values[last * width + at]);
    };
    add(scores, order);
    add(information, order * order);
  });
  equations.count = last + 1;
}
