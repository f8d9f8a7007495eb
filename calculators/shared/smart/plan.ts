// What a planned SMART expects of its cells, whether it randomises clusters or people.
import {
  comparedRegimes,
  comparedResponse,
  isInSecondStageAim,
  regimeContrast,
  sharesFirstTreatment,
  type Question,
} from "../../../src/estimators/smart/aims.ts";
import { chanceOf, knownWeight, structures } from "../../../src/estimators/smart/structure.ts";
import type { Randomisation, Regime, Sign, SmartCell } from "../../../src/estimators/smart/structure.ts";
import { sumOf } from "../../../src/numerics/sums.ts";
import { ensured } from "../../../src/study/validate.ts";

export interface SmartPlan extends Question, Randomisation {
  /** Absent only where the formula does without it. */
  readonly responseRate?: number | readonly number[];
}

export function responseRateOf({ responseRate }: Pick<SmartPlan, "responseRate">, a1: Sign): number {
  return typeof responseRate === "number" ? responseRate : ensured(responseRate)[a1 === 1 ? 0 : 1];
}

/** The share of a cell's arm that has its response status. */
export function responseShare(plan: SmartPlan, cell: SmartCell): number {
  const rate = responseRateOf(plan, cell.a1);
  return cell.response === 1 ? rate : 1 - rate;
}

export const cellChance = (plan: SmartPlan, cell: SmartCell): number =>
  responseShare(plan, cell) / knownWeight(cell, plan);

/** The share of all units that a second-stage aim compares. */
export function secondStageShare(plan: SmartPlan): number {
  return sumOf(structures[plan.smartType].cells, (cell) =>
    isInSecondStageAim(plan, cell) ? cellChance(plan, cell) : 0,
  );
}

/** For two regimes with the same first treatment, the share of that arm which they treat differently. */
export function differingShare(plan: SmartPlan): number {
  const [first, second] = comparedRegimes(plan);
  const { cells } = structures[plan.smartType];
  return sumOf(first.cells, (cell) => (second.cells.includes(cell) ? 0 : responseShare(plan, cells[cell])));
}

/**
 * Each regime's coefficient in the estimate. Where everyone is randomised again, the mean model has no term for the
 * two second treatments together, so an arm's four regimes borrow from one another.
 */
function fittedContrast(plan: SmartPlan): number[] {
  const { regimes } = structures[plan.smartType];
  const contrast = regimeContrast(plan);
  const product = ({ a2 }: Regime): number => (a2[0] ?? 0) * (a2[1] ?? 0);
  return regimes.map((regime, index) => {
    const dropped = sumOf(regimes, (other, at) => (other.a1 === regime.a1 ? contrast[at] * product(other) : 0));
    return contrast[index] - (product(regime) * dropped) / 4;
  });
}

/** For each cell, the sum of `term` over the regimes that it agrees with, each times its coefficient in the estimate. */
export function contrastByCell(plan: SmartPlan, term: (regime: Regime, cell: number) => number = () => 1): number[] {
  const { cells, regimes } = structures[plan.smartType];
  const contrast = fittedContrast(plan);
  return cells.map((_, cell) =>
    sumOf(regimes, (regime, index) => (regime.cells.includes(cell) ? contrast[index] * term(regime, cell) : 0)),
  );
}

/** The expectation of W² × a figure of the unit's cell. */
export function weightedMoment(plan: SmartPlan, figure: (cell: number) => number): number {
  const { cells } = structures[plan.smartType];
  return sumOf(cells, (cell, index) => cellChance(plan, cell) * knownWeight(cell, plan) ** 2 * figure(index));
}

/** F: the number of units times the effect's variance, over the variance of one unit's mean. */
export function smartFactor(plan: SmartPlan): number {
  const q = plan.secondAllocation;
  if (comparedResponse(plan) !== undefined) return 1 / (secondStageShare(plan) * q * (1 - q));
  const contrast = contrastByCell(plan);
  return weightedMoment(plan, (cell) => contrast[cell] ** 2);
}

/**
 * E: what the squared effect adds to that variance. Two regimes with the same start differ only in part of their arm,
 * and the size of that part is itself random.
 */
export function sharedStartFactor(plan: SmartPlan): number {
  if (!sharesFirstTreatment(plan)) return 0;
  const share = differingShare(plan);
  return spreadMoment(
    plan,
    contrastByCell(plan).map((sign) => sign / (2 * share)),
  );
}

/** What the gaps between the cells' means and their regimes' add to the same variance. */
export function spreadMoment(plan: SmartPlan, means: readonly number[]): number {
  const offsets = contrastByCell(plan, (regime, cell) => means[cell] - regimeMean(plan, regime, means));
  return weightedMoment(plan, (cell) => offsets[cell] ** 2);
}

/** Whether the effect lies inside the arms, so that `sd` and `icc` describe variation within a cell. */
export const isWithinArm = (question: Question): boolean =>
  comparedResponse(question) !== undefined || sharesFirstTreatment(question);

export function regimeMean(plan: SmartPlan, regime: Regime, cellMeans: readonly number[]): number {
  const { cells } = structures[plan.smartType];
  return sumOf(regime.cells, (cell) => responseShare(plan, cells[cell]) * cellMeans[cell]);
}

/** The effect that the aim estimates, given the mean of every cell, on the scale of a link. */
export function trueEffect(
  plan: SmartPlan,
  cellMeans: readonly number[],
  link = (mean: number): number => mean,
): number {
  const { cells, regimes } = structures[plan.smartType];
  if (comparedResponse(plan) === undefined) {
    const contrast = regimeContrast(plan);
    return sumOf(regimes, (regime, index) => contrast[index] * link(regimeMean(plan, regime, cellMeans)));
  }
  const total = sumOf(cells, (cell, index) =>
    isInSecondStageAim(plan, cell)
      ? chanceOf(cell.a1, plan.allocation) * responseShare(plan, cell) * (cell.a2 ?? 0) * link(cellMeans[index])
      : 0,
  );
  return total / secondStageShare(plan);
}

export function expectedCellCounts(plan: SmartPlan, units: number): Record<string, number> {
  return Object.fromEntries(
    structures[plan.smartType].cells.map((cell) => [cell.name, units * cellChance(plan, cell)]),
  );
}

/** For each cell, the variance of response in its arm, where the stated variance of the outcome includes it. */
export const responseVariances = (plan: SmartPlan): number[] =>
  structures[plan.smartType].cells.map(({ a1 }) => {
    const rate = responseRateOf(plan, a1);
    return isWithinArm(plan) ? 0 : rate * (1 - rate);
  });
