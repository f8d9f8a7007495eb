// Mean survival under a regime, by inverse probability weighting.
import { logisticChances } from "../../models/glm/chances.ts";
import { weighForCensoring } from "../../models/survival/kaplan-meier.ts";
import { gather, rowsWhere, type Rows } from "../../models/rows.ts";
import { innerProduct, type Columns } from "../../numerics/columns/arithmetic.ts";
import { copyOf, zeros } from "../../numerics/columns/zeros.ts";
import { fallingOrder } from "../../numerics/order.ts";
import { firstStates, type Courses } from "./courses.ts";
import type { TransitionOptions } from "./options.ts";
import type { Regime } from "./regimes.ts";

/**
 * The weight of each patient in any regime that their treatments agree with. Factors common to all cancel, but
 * the chance of ½ at a salvage does not, since only some patients need one.
 */
export function courseWeights(courses: Courses, { propensityModel, frontlineModel }: TransitionOptions): Float64Array {
  const { time, status, salvage, state1, frontline, covariates, time1, time2 } = courses;
  const weights = copyOf(status);
  /** `x` is at the given rows only. */
  function divide(rows: Rows, x: Columns, treatment: Float64Array, what: string): void {
    const y = gather(treatment, rows);
    if (!y.includes(0) || !y.includes(1)) return;
    const chances = logisticChances(x, y, what);
    for (let at = 0; at < rows.length; at++) weights[rows[at]] /= Math.abs(1 - y[at] - chances[at]);
  }
  function divideForSalvage(state: number, times: Columns, what: string): void {
    const rows = rowsWhere(time.length, (row) => state1[row] === state && salvage[row] >= 0);
    const history = [...covariates, frontline, ...times].map((column) => gather(column, rows));
    for (const logs of history.slice(-times.length))
      for (let at = 0; at < rows.length; at++) logs[at] = Math.log(logs[at]);
    divide(rows, history, salvage, what);
  }

  if (status.includes(0)) weighForCensoring(time, status, fallingOrder(time), undefined, weights);
  if (frontlineModel === "logistic") divide([...time.keys()], covariates, frontline, "the frontline treatment");
  if (propensityModel === "known") {
    for (let row = 0; row < time.length; row++) weights[row] *= 1 + Number(salvage[row] >= 0);
  } else {
    divideForSalvage(firstStates.resistance, [time1], "salvage after resistance");
    divideForSalvage(firstStates.response, [time1, time2], "salvage after progression");
  }
  return weights;
}

export interface WeightedMean {
  readonly estimate: number;
  /** Each patient's influence on the estimate, with the weights taken as known. */
  readonly influence: Float64Array;
  /** Deaths on the regime. */
  readonly deaths: number;
}

export function weightedMean(
  { time, frontline, salvage, state1 }: Courses,
  weights: Float64Array,
  regime: Regime,
): WeightedMean {
  const influence = zeros(time.length);
  const { afterResistance, afterProgression } = regime;
  let [total, weighted, deaths] = [0, 0, 0];
  for (let row = 0; row < time.length; row++) {
    const due =
      afterProgression + (afterResistance - afterProgression) * Number(state1[row] === firstStates.resistance);
    // Someone who needed no salvage has NaN there, and agrees with both.
    const agrees = Number(frontline[row] === regime.frontline) * Number(salvage[row] !== 1 - due);
    const weight = (influence[row] = agrees * weights[row]);
    total += weight;
    weighted += weight * time[row];
    deaths += Number(weight > 0);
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
