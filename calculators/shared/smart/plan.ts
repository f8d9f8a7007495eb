// What a planned SMART expects of its cells, whether it randomises clusters or people.
import {
  comparedCells,
  comparedResponse,
  contrastOf,
  sharesFirstTreatment,
  type Question,
} from "../../../src/estimators/smart/aims.ts";
import { structureOf, type Regime, type SmartCell } from "../../../src/estimators/smart/structure.ts";
import { sumOf } from "../../../src/numerics/sums.ts";
import { ensured } from "../../../src/study/validate.ts";

export interface SmartPlan extends Question {
  /** Absent where a tree gives every rate, or the formula does without them. */
  readonly responseRate?: number | readonly number[];
}

function givenRate(plan: SmartPlan, arm: number): number | undefined {
  const { tree, responseRate } = plan;
  if (tree && structureOf(plan).arms[arm].isPlain) return 0;
  return tree?.[arm].responseRate ?? (typeof responseRate === "object" ? responseRate[arm] : responseRate);
}

export const hasResponseRates = (plan: SmartPlan): boolean =>
  structureOf(plan).arms.every((_, arm) => givenRate(plan, arm) !== undefined);

/** 0 in a plain arm. */
export const responseRateOf = (plan: SmartPlan, arm: number): number => ensured(givenRate(plan, arm));

/** The share of a cell's arm that has its response status. */
export function responseShare(plan: SmartPlan, cell: SmartCell): number {
  const rate = responseRateOf(plan, cell.arm);
  return cell.response === 1 ? rate : 1 - rate;
}

export const cellChance = (plan: SmartPlan, cell: SmartCell): number => responseShare(plan, cell) / cell.weight;

/** The share of all units that lie in the cells at these positions. */
export const chanceOfCells = (plan: SmartPlan, positions: readonly number[]): number =>
  sumOf(positions, (at) => cellChance(plan, structureOf(plan).cells[at]));

/** The share of all units that the aim's analysis keeps: all, but for a second-stage aim. */
export const comparedShare = (plan: SmartPlan): number =>
  comparedResponse(plan) === undefined ? 1 : chanceOfCells(plan, comparedCells(plan).flat());

/** For each cell, the sum of the contrast over the regimes that it agrees with. */
export function contrastByCell(plan: SmartPlan): number[] {
  const [{ cells, regimes }, contrast] = [structureOf(plan), contrastOf(plan)];
  return cells.map((_, cell) => sumOf(regimes, (regime, at) => (regime.cells.includes(cell) ? contrast[at] : 0)));
}

/** For two regimes with the same first treatment, the share of that arm which they treat differently. */
export function differingShare(plan: SmartPlan): number {
  const contrast = contrastByCell(plan);
  return sumOf(structureOf(plan).cells, (cell, at) => responseShare(plan, cell) * contrast[at] ** 2) / 2;
}

/** The expectation of W² × a figure of the unit's cell. */
export const weightedMoment = (plan: SmartPlan, figure: (cell: number) => number): number =>
  sumOf(structureOf(plan).cells, (cell, index) => cellChance(plan, cell) * cell.weight ** 2 * figure(index));

/** Whether the effect lies inside the arms, so that `sd` and `icc` describe variation within a cell. */
export const isWithinArm = (question: Question): boolean =>
  comparedResponse(question) !== undefined || question.aim === "omnibus" || sharesFirstTreatment(question);

export function regimeMean(plan: SmartPlan, regime: Regime, cellMeans: readonly number[]): number {
  const { cells } = structureOf(plan);
  return sumOf(regime.cells, (cell) => responseShare(plan, cells[cell]) * cellMeans[cell]);
}

export const regimeMeans = (plan: SmartPlan, cellMeans: readonly number[]): number[] =>
  structureOf(plan).regimes.map((regime) => regimeMean(plan, regime, cellMeans));

export const expectedCellCounts = (plan: SmartPlan, units: number): Record<string, number> =>
  Object.fromEntries(structureOf(plan).cells.map((cell) => [cell.name, units * cellChance(plan, cell)]));

/** For each cell, the variance of response in its arm, where the stated variance of the outcome includes it. */
export function responseVariances(plan: SmartPlan): number[] {
  const rates = structureOf(plan).cells.map(({ arm }) => responseRateOf(plan, arm));
  return isWithinArm(plan) ? rates.fill(0) : rates.map((rate) => rate * (1 - rate));
}
