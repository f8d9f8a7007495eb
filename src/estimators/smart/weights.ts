import { sumOf } from "../../numerics/sums.ts";
import type { SmartCell } from "./structure.ts";

/** The units that a fit uses, by the cell that each lies in. */
export interface KeptUnits {
  count: number;
  readonly cell: Uint8Array;
  readonly cellCounts: Float64Array;
}

const inSameGroup = (a: SmartCell, b: SmartCell): boolean => a.arm === b.arm && a.response === b.response;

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
    const firstShare = countWhere(cells, units, (other) => other.arm === cell.arm) / units.count;
    const secondShare = units.cellCounts[index] / countWhere(cells, units, (other) => inSameGroup(cell, other));
    return 1 / (firstShare * secondShare);
  });
}

/**
 * Replaces the influences by their residuals on the scores of the estimated shares (NeCamp's Theorem 2).
 * Each score sets one arm or option against those after it. They are orthogonal, so each is projected out on its own.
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
  const secondScores = cells.flatMap((given, at) => {
    const rest = cells.slice(at).filter((cell) => inSameGroup(cell, given));
    const isLeft = (cell: SmartCell): boolean => rest.includes(cell);
    return rest.length > 1 ? [scoreOf(isLeft, (cell) => cell === given)] : [];
  });
  const firstScores = Array.from({ length: cells[cells.length - 1].arm }, (_, arm) =>
    scoreOf(
      (cell) => cell.arm >= arm,
      (cell) => cell.arm === arm,
    ),
  );

  for (const score of [...firstScores, ...secondScores]) {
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
