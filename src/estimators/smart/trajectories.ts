// The mean of each regime over time: Seewald's model of all the regimes, and Li's three models of two.
import { comparedRegimes, type Question } from "./aims.ts";
import { structures, type Regime } from "./structure.ts";

export type VisitCorrelation = "independence" | "exchangeable" | "ar1";

export interface TrajectoryChoice extends Omit<Question, "aim"> {
  readonly model: "embedded" | "linear" | "piecewise" | "quadratic";
  readonly changeTime?: number;
}

export interface Trajectories {
  readonly regimes: readonly Regime[];
  readonly termNames: readonly string[];
  termsAt(regime: Regime, time: number): number[];
  /** The first compared regime's terms minus the second's, less the same at time 0. */
  differenceAt(time: number): number[];
}

export function trajectoriesOf(choice: TrajectoryChoice): Trajectories {
  const { model, changeTime = 0 } = choice;
  const structure = structures[choice.smartType];
  const [first, second] = comparedRegimes(choice);
  const namedTerms = (regime: Regime, time: number): Record<string, number> => {
    const [before, after] = [Math.min(time, changeTime), Math.max(time - changeTime, 0)];
    if (model === "embedded") {
      const later = structure.termNames.map(
        (name, term) => [term === 0 ? "timeAfter" : `${name}:timeAfter`, after * regime.terms[term]] as const,
      );
      return { intercept: 1, time: before, "a1:time": regime.a1 * before, ...Object.fromEntries(later) };
    }
    const isFirst = Number(regime === first);
    const level = { intercept: 1, regime: isFirst };
    if (model === "piecewise") {
      const early = first.a1 !== second.a1 && { "regime:time": isFirst * before };
      return { ...level, time: before, ...early, timeAfter: after, "regime:timeAfter": isFirst * after };
    }
    const curved = model === "quadratic" && { time2: time ** 2, "regime:time2": isFirst * time ** 2 };
    return { ...level, time, "regime:time": isFirst * time, ...curved };
  };
  const termsAt = (regime: Regime, time: number): number[] => Object.values(namedTerms(regime, time));
  return {
    regimes: model === "embedded" ? structure.regimes : [first, second],
    termNames: Object.keys(namedTerms(first, 0)),
    termsAt,
    differenceAt(time) {
      const [a, b, a0, b0] = [time, 0].flatMap((at) => [termsAt(first, at), termsAt(second, at)]);
      return a.map((_, term) => a[term] - b[term] - (a0[term] - b0[term]));
    },
  };
}

/** The difference at the last time, or its integral. Simpson's rule is exact on either side of the change. */
export function effectContrast(choice: TrajectoryChoice, estimand: "end" | "area", lastTime: number): number[] {
  const curves = trajectoriesOf(choice);
  if (estimand === "end") return curves.differenceAt(lastTime);
  const bend = Math.min(choice.changeTime ?? 0, lastTime);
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
