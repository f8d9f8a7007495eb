// The mean of each regime over time: Seewald's model of all the regimes, and Li's three models of two.
import { sumOf } from "../../numerics/sums.ts";
import { comparedRegimes, contrastOf, type Question } from "./aims.ts";
import { structureOf, type Regime } from "./structure.ts";

export type VisitCorrelation = "independence" | "exchangeable" | "ar1";

export interface TrajectoryChoice extends Question {
  readonly model: "embedded" | "linear" | "piecewise" | "quadratic";
  /** Without it the embedded model is for two visits, and has no slopes before the change. */
  readonly changeTime?: number;
  /** The first of those two visits, if it is not at 0. */
  readonly firstTime?: number;
}

export interface Trajectories {
  readonly regimes: readonly Regime[];
  readonly termNames: readonly string[];
  termsAt(regime: Regime, time: number): number[];
  /** The aim's contrast of the regimes' terms, less the same at time 0. */
  differenceAt(time: number): number[];
}

export function trajectoriesOf(choice: TrajectoryChoice): Trajectories {
  const { model, changeTime = choice.firstTime ?? 0 } = choice;
  const [structure, contrast] = [structureOf(choice), contrastOf(choice)];
  const regimes = model === "embedded" ? structure.regimes : comparedRegimes(choice);
  const [first, second] = regimes;
  const slopes = (regime: Regime, count: number, name: string, time: number): Record<string, number> =>
    Object.fromEntries(
      structure.termNames.slice(0, count).map((term, at) => [at ? `${term}:${name}` : name, time * regime.terms[at]]),
    );
  const namedTerms = (regime: Regime, time: number): Record<string, number> => {
    const [before, after] = [Math.min(time, changeTime), Math.max(time - changeTime, 0)];
    if (model === "embedded") {
      const early = slopes(regime, choice.changeTime === undefined ? 0 : structure.arms.length, "time", before);
      return { intercept: 1, ...early, ...slopes(regime, Infinity, "timeAfter", after) };
    }
    const isFirst = Number(regime === first);
    const level = { intercept: 1, regime: isFirst };
    if (model === "piecewise") {
      const early = first.arm !== second.arm && { "regime:time": isFirst * before };
      return { ...level, time: before, ...early, timeAfter: after, "regime:timeAfter": isFirst * after };
    }
    const curved = model === "quadratic" && { time2: time ** 2, "regime:time2": isFirst * time ** 2 };
    return { ...level, time, "regime:time": isFirst * time, ...curved };
  };
  const termsAt = (regime: Regime, time: number): number[] => Object.values(namedTerms(regime, time));
  const termNames = Object.keys(namedTerms(first, 0));
  return {
    regimes,
    termNames,
    termsAt,
    differenceAt(time) {
      const [now, atFirst] = [time, 0].map((at) => structure.regimes.map((regime) => termsAt(regime, at)));
      return termNames.map((_, term) => sumOf(contrast, (c, d) => c * (now[d][term] - atFirst[d][term])));
    },
  };
}

/** The difference at the last time, or its integral. Simpson's rule is exact on either side of the change. */
export function effectContrast(choice: TrajectoryChoice, estimand: "end" | "area", lastTime: number): number[] {
  const curves = trajectoriesOf(choice);
  if (estimand === "end") return curves.differenceAt(lastTime);
  const bend = Math.min(choice.changeTime ?? choice.firstTime ?? 0, lastTime);
  const [early, late] = [
    [0, bend],
    [bend, lastTime],
  ].map(([from, to]) => {
    const [left, middle, right] = [from, (from + to) / 2, to].map((time) => curves.differenceAt(time));
    return left.map((_, term) => ((to - from) * (left[term] + 4 * middle[term] + right[term])) / 6);
  });
  return early.map((area, term) => area + late[term]);
}

/** Writes the inverse of the correlation matrix of some visits, given by their rising positions in the schedule. */
export function writePrecision(
  kind: VisitCorrelation,
  rho: number,
  visits: readonly number[],
  into: Float64Array,
): void {
  const count = visits.length;
  const shared = kind === "exchangeable" ? rho : 0;
  into.fill(-shared / ((1 - shared) * (1 + (count - 1) * shared)));
  for (let visit = 0; visit < count; visit++) into[visit * (count + 1)] += 1 / (1 - shared);
  if (kind !== "ar1") return;
  for (let visit = 1; visit < count; visit++) {
    const link = rho ** (visits[visit] - visits[visit - 1]);
    const off = link / (1 - link * link);
    into[visit * (count + 1)] += link * off;
    into[(visit - 1) * (count + 1)] += link * off;
    into[visit * count + visit - 1] = into[(visit - 1) * count + visit] = -off;
  }
}
