// How many units a SMART's sandwich variance really rests on.
import { comparedCells, contrastOf, hasEffect } from "../../../src/estimators/smart/aims.ts";
import { structureOf } from "../../../src/estimators/smart/structure.ts";
import { sumOf } from "../../../src/numerics/sums.ts";
import { cellChance } from "./plan.ts";
import { isMultilevel, type SmartTrial } from "./study.ts";

/** A kind of unit: its chance, and its part in the variance of the estimate. */
type Part = readonly [chance: number, variance: number];

function partsOfContrast(study: SmartTrial, contrast: readonly number[]): Part[] {
  const { cells, regimes } = structureOf(study);
  return cells.map((cell, at) => {
    const total = sumOf(regimes, (regime, d) => (regime.cells.includes(at) ? contrast[d] : 0));
    return [cellChance(study, cell), (total / (cell.first.chance * (cell.second?.chance ?? 1))) ** 2];
  });
}

/** The parts of each comparison that the aim makes. */
function comparisonsOf(study: SmartTrial): Part[][] {
  const [{ cells, regimes }, pairs] = [structureOf(study), comparedCells(study).flat()];
  if (pairs.length > 0)
    return [
      cells.map((cell, at) => [cellChance(study, cell), pairs.includes(at) ? (cell.second?.chance ?? 1) ** -2 : 0]),
    ];
  if (hasEffect(study)) return [partsOfContrast(study, contrastOf(study))];
  const againstFirst = (other: number): number[] => regimes.map((_, d) => Number(d === 0) - Number(d === other));
  return regimes.slice(1).map((_, at) => partsOfContrast(study, againstFirst(at + 1)));
}

/** Where people are randomised again, a cluster holds all the paths of its arm. */
function byArm(study: SmartTrial, parts: readonly Part[]): Part[] {
  const { arms, cells } = structureOf(study);
  return arms.map(({ chance }, arm) => [
    chance,
    sumOf(parts, ([share, variance], at) => (cells[at].arm === arm ? share * variance : 0)) / chance,
  ]);
}

/**
 * Satterthwaite's degrees of freedom for the sandwich, N·E[v]²/E[v²], where v is a unit's part in the variance. It is N
 * when all count alike, and falls as the weights and the sizes of clusters vary. With several comparisons, the least.
 */
export function effectiveDf(study: SmartTrial, units: number): number {
  const evenness = comparisonsOf(study).map((ofCells) => {
    const parts = isMultilevel(study) ? byArm(study, ofCells) : ofCells;
    const moment = (power: number): number => sumOf(parts, ([chance, variance]) => chance * variance ** power);
    return moment(1) ** 2 / moment(2);
  });
  return (units * Math.min(...evenness)) / (1 + (study.clusterSizeCv ?? 0) ** 2);
}
