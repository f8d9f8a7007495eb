import type { Model } from "../../../calculators/transition-regimes/model.ts";
import {
  courseColumns,
  firstStates,
  secondStates,
  type Courses,
} from "../../../src/estimators/transition-regimes/courses.ts";
import { expit } from "../../../src/models/glm/links.ts";
import { exp } from "../../../src/numerics/exp.ts";
import { findPositiveRoot } from "../../../src/numerics/roots.ts";
import { Stream } from "../../../src/random/stream.ts";

export const emptyCourses = (n: number): Courses =>
  ({
    ...Object.fromEntries(courseColumns.map((key) => [key, new Float64Array(n)])),
    covariates: [new Float64Array(n)],
  }) as unknown as Courses;

function salvageChance(
  { assignment }: Model,
  resists: boolean,
  isLow: boolean,
  frontline: number,
  time: number,
): number {
  if (assignment === "randomized") return 0.5;
  if (assignment === "observational") return expit(frontline === 1 ? 1 - 0.003 * time : -0.8 - 0.004 * time);
  return resists ? (isLow ? 0.8 : 0.2) : isLow ? 0.2 : 0.85;
}

/** Overwrites the courses with a new trial. */
export function drawCourses(courses: Courses, model: Model, censoringRate: number, stream: Stream): Courses {
  const { frontline, time1, state1, time2, state2, salvage, time3, state3, time, status } = courses;
  const { logSd, covariateMean, covariateSd, hasResponse, assignment } = model;
  const { resistance, response, resistantDeath, progression, progressionDeath } = model.transitions;
  const [xs] = courses.covariates;
  const logTime = (b: readonly number[], x: number, arm: number): number =>
    b[0] + b[1] * x + b[2] * arm + logSd * stream.normal();

  for (let row = 0; row < time.length; row++) {
    const x = (xs[row] = covariateMean + covariateSd * stream.normal());
    const isLow = x < covariateMean;
    const arm = (frontline[row] = Number(stream.chance(assignment === "observational" ? (isLow ? 0.8 : 0.2) : 0.5)));
    const end = censoringRate > 0 ? stream.exponential() / censoringRate : Infinity;
    const untilResistance = logTime(resistance, x, arm);
    const log1 = hasResponse ? Math.min(untilResistance, logTime(response, x, arm)) : untilResistance;
    const resists = log1 === untilResistance;
    const first = exp(log1);
    let total = first;
    time2[row] = state2[row] = salvage[row] = time3[row] = state3[row] = NaN;
    time1[row] = Math.min(first, end);
    state1[row] = total >= end ? firstStates.censored : resists ? firstStates.resistance : firstStates.response;

    if (total < end) {
      const given = Number(stream.chance(salvageChance(model, resists, isLow, arm, first)));
      const log2 = resists
        ? logTime(resistantDeath, x, arm) + resistantDeath[3] * log1 + resistantDeath[4] * given
        : logTime(progression, x, arm) + progression[3] * log1;
      const second = exp(log2);
      time2[row] = Math.min(second, end - total);
      total += second;
      state2[row] = total >= end ? secondStates.censored : resists ? secondStates.death : secondStates.progression;
      if (resists || total < end) salvage[row] = given;
      if (!resists && total < end) {
        const b = progressionDeath;
        const third = exp(logTime(b, x, arm) + b[3] * log1 + b[4] * log2 + b[5] * given);
        time3[row] = Math.min(third, end - total);
        total += third;
        state3[row] = Number(total < end);
      }
    }
    time[row] = Math.min(total, end);
    status[row] = Number(total < end);
  }
  return courses;
}

let last: { readonly key: string; readonly rate: number } | undefined;

/** The exponential rate that censors the model's share of 200,000 fixed lives. A search for a size asks many times. */
export function censoringRateOf(model: Model): number {
  if (model.attrition === 0) return 0;
  const key = JSON.stringify(model);
  if (last?.key !== key) {
    const { time } = drawCourses(emptyCourses(200_000), model, 0, new Stream(0, 0, "lives"));
    const excess = (rate: number): number => {
      let censored = 0;
      for (const life of time) censored -= Math.expm1(-rate * life);
      return censored / time.length - model.attrition;
    };
    last = {
      key,
      rate: findPositiveRoot(excess, (2 * model.attrition * time.length) / time.reduce((sum, life) => sum + life)),
    };
  }
  return last.rate;
}
