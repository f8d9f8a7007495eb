// Folds for cross-fitting.
import { rowsWhere, type Rows } from "../models/rows.ts";
import { Stream } from "../random/stream.ts";
import { FitError } from "../study/errors.ts";

export interface Fold {
  readonly fitted: Rows;
  readonly predicted: Rows;
}

/**
 * Random folds, balanced between the two values of `arm`. One fold is fitted and predicted on everyone. Rows are
 * dealt in the order of their `contents`, so that the order of a file changes nothing.
 */
export function foldsOf(arm: Float64Array, contents: readonly Float64Array[], count: number, seed: number): Fold[] {
  const everyone = rowsWhere(arm.length, () => true);
  if (count === 1) return [{ fitted: everyone, predicted: everyone }];
  if (arm.length < 4 * count) throw new FitError("There are fewer than four participants to a fold. Lower `folds`.");
  const stream = new Stream(seed, 0, "folds");
  const columns = [arm, ...contents];
  const byContents = (a: number, b: number): number => {
    const differing = columns.find((column) => !Object.is(column[a], column[b]));
    return !differing ? 0 : differing[a] < differing[b] || Number.isNaN(differing[a]) ? -1 : 1;
  };
  const places = new Float64Array(arm.length);
  for (const row of [...everyone].sort(byContents)) places[row] = arm[row] + stream.uniform();
  const fold = new Int32Array(arm.length);
  [...everyone].sort((a, b) => places[a] - places[b]).forEach((row, rank) => (fold[row] = rank % count));
  return Array.from({ length: count }, (_, held) => ({
    fitted: everyone.filter((row) => fold[row] !== held),
    predicted: everyone.filter((row) => fold[row] === held),
  }));
}
