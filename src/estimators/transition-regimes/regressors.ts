import type { Columns } from "../../numerics/columns/arithmetic.ts";
import { spreadOf, type Spread } from "../../numerics/standardise.ts";

/** How the kernel sees a regressor: standardised, unless it has only two values, which become 0 and 1. */
export function kernelSpread(values: Float64Array): Spread {
  const distinct = [...new Set(values)].sort((a, b) => a - b);
  if (distinct.length > 2) return spreadOf(values);
  return distinct.length === 2 ? { mean: distinct[0], sd: distinct[1] - distinct[0] } : { mean: 0, sd: 1 };
}

/** The rows in order of their values, so that a method which draws at random does not depend on the order of a file. */
export function canonicalOrder(columns: Columns): number[] {
  return [...columns[0].keys()].sort((a, b) => {
    for (const column of columns) if (column[a] < column[b] || column[a] > column[b]) return column[a] - column[b];
    return 0;
  });
}
