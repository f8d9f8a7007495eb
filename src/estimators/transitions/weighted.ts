// Mean survival under a regime, by inverse probability weighting.
import { logisticChances } from "../../models/chances.ts";
import { kaplanMeier, survivalAt } from "../../models/kaplan-meier.ts";
import { innerProduct, type Columns } from "../../numerics/columns/arithmetic.ts";
import { firstStates, type Courses } from "./courses.ts";
import type { TransitionOptions } from "./options.ts";
import type { Regime } from "./regimes.ts";
import { inOrder } from "./regressors.ts";

/** The weight of each patient in any regime that their treatments agree with. Constant factors cancel, but halves do not. */
export function courseWeights(courses: Courses, { propensityModel, frontlineModel }: TransitionOptions): Float64Array {
  const { time, status, salvage, state1, frontline, covariates, time1, time2 } = courses;
  const weights = status.slice();
  function divide(rows: readonly number[], x: Columns, treatment: Float64Array, what: string): void {
    const y = inOrder(treatment, rows);
    if (!y.includes(0) || !y.includes(1)) return;
    const chances = logisticChances(
      x.map((column) => inOrder(column, rows)),
      y,
      what,
    );
    rows.forEach((row, index) => (weights[row] /= y[index] === 1 ? chances[index] : 1 - chances[index]));
  }

  if (status.includes(0)) {
    const followed = kaplanMeier(time, status, { reversed: true });
    for (let row = 0; row < time.length; row++)
      if (status[row] === 1) weights[row] /= survivalAt(followed, time[row], "before");
  }
  if (frontlineModel === "logistic") divide([...time.keys()], covariates, frontline, "the frontline treatment");
  if (propensityModel === "known") {
    for (let row = 0; row < time.length; row++) if (salvage[row] >= 0) weights[row] *= 2;
    return weights;
  }
  const salvaged = (state: number): number[] =>
    [...time.keys()].filter((row) => state1[row] === state && salvage[row] >= 0);
  const history = [...covariates, frontline, time1.map(Math.log)];
  divide(salvaged(firstStates.resistance), history, salvage, "salvage after resistance");
  divide(salvaged(firstStates.response), [...history, time2.map(Math.log)], salvage, "salvage after progression");
  return weights;
}

export interface WeightedMean {
  readonly estimate: number;
  /** Each patient's share of the error, with the weights taken as known. */
  readonly influence: Float64Array;
  /** Deaths on the regime. */
  readonly deaths: number;
}

export function weightedMean(
  { time, frontline, salvage, state1 }: Courses,
  weights: Float64Array,
  regime: Regime,
  influence: Float64Array = new Float64Array(time.length),
): WeightedMean {
  let [total, weighted, deaths] = [0, 0, 0];
  for (let row = 0; row < time.length; row++) {
    const due = state1[row] === firstStates.resistance ? regime.afterResistance : regime.afterProgression;
    // Someone who needed no salvage has NaN there, and agrees with both.
    const weight = (influence[row] =
      frontline[row] === regime.frontline && salvage[row] !== 1 - due ? weights[row] : 0);
    total += weight;
    weighted += weight * time[row];
    if (weight > 0) deaths++;
  }
  const estimate = weighted / total;
  for (let row = 0; row < time.length; row++) influence[row] *= (time[row] - estimate) / total;
  return { estimate, influence, deaths };
}

/** The standard error of one mean, or of its difference from a second. */
export function weightedSe({ influence }: WeightedMean, second?: WeightedMean): number {
  if (!second) return Math.sqrt(innerProduct(influence, influence));
  let squares = 0;
  for (let row = 0; row < influence.length; row++) squares += (influence[row] - second.influence[row]) ** 2;
  return Math.sqrt(squares);
}

export const noDeaths = "Fewer than two deaths were seen on a regime, so its mean survival cannot be estimated.";
