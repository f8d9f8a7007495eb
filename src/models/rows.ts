import { zeros } from "../numerics/columns/zeros.ts";

/** Some rows of a table, by their positions. */
export type Rows = readonly number[];

export function rowsWhere(count: number, isWanted: (row: number) => boolean): number[] {
  // Every row is written and the unwanted are overwritten, which spares a branch that cannot be predicted.
  const rows = new Array<number>(count);
  let kept = 0;
  for (let row = 0; row < count; row++) {
    rows[kept] = row;
    kept += Number(isWanted(row));
  }
  rows.length = kept;
  return rows;
}

/** Those of some rows whose flag is 1. The others' must be 0. */
export function flagged(rows: Rows, flags: Float64Array): number[] {
  const found = rows.slice();
  let kept = 0;
  for (let at = 0; at < rows.length; at++) {
    found[kept] = rows[at];
    kept += flags[rows[at]] | 0;
  }
  found.length = kept;
  return found;
}

export function gather(values: ArrayLike<number>, rows: Rows): Float64Array {
  const gathered = zeros(rows.length);
  for (let at = 0; at < rows.length; at++) gathered[at] = values[rows[at]];
  return gathered;
}
