import { sumOf } from "../../numerics/sums.ts";
import type { SmartCell } from "./structure.ts";

/** The units that a fit uses, by the cell that each lies in. */
export interface KeptUnits {
  count: number;
  readonly cell: Uint8Array;
  readonly cellCounts: Float64Array;
}

const inSameGroup = (a: SmartCell, b: SmartCell): boolean => a.a1 === b.a1 && a.response === b.response;

function countWhere(
  cells: readonly SmartCell[],
  { cellCounts }: KeptUnits,
  test: (cell: SmartCell) => boolean,
): number {
  return sumOf(cells, (cell, index) => (test(cell) ? cellCounts[index] : 0));
}

/** Each cell's weight from the observed shares of its treatments; 0 for an empty cell. */
export function estimatedWeights(cells: readonly SmartCell[], units: KeptUnits): number[] {
  return cells.map((cell, index) => {
    if (units.cellCounts[index] === 0) return 0;
    const firstShare = countWhere(cells, units, (other) => other.a1 === cell.a1) / units.count;
    const secondShare = units.cellCounts[index] / countWhere(cells, units, (other) => inSameGroup(cell, other));
    return 1 / (firstShare * secondShare);
  });
}

/**
 * Replaces the influences by their residuals on the scores of the estimated shares (NeCamp's Theorem 2).
 * The scores are orthogonal, so each is projected out on its own.
 */
export function allowForEstimatedWeights(
  cells: readonly SmartCell[],
  units: KeptUnits,
  influences: Float64Array,
  order: number,
): void {
  const scoreOf = (isIn: (cell: SmartCell) => boolean, isOne: (cell: SmartCell) => boolean): number[] => {
    const share = countWhere(cells, units, (cell) => isIn(cell) && isOne(cell)) / (countWhere(cells, units, isIn) || 1);
    return cells.map((cell) => (isIn(cell) ? Number(isOne(cell)) - share : 0));
  };
  const secondScores = cells
    .filter((cell) => cell.a2 === 1)
    .map((given) =>
      scoreOf(
        (cell) => inSameGroup(cell, given),
        (cell) => cell === given,
      ),
    );
  const firstScore = scoreOf(
    () => true,
    (cell) => cell.a1 === 1,
  );

  for (const score of [firstScore, ...secondScores]) {
    const squares = sumOf(score, (value, cell) => units.cellCounts[cell] * value * value);
    if (squares === 0) continue;
    for (let term = 0; term < order; term++) {
      let slope = 0;
      for (let unit = 0; unit < units.count; unit++) slope += score[units.cell[unit]] * influences[unit * order + term];
      slope /= squares;
      for (let unit = 0; unit < units.count; unit++) influences[unit * order + term] -= slope * score[units.cell[unit]];
    }
  }
}
