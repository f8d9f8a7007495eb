// Ryan Baumann et al.'s variance of the log hazard ratio from a Cox model that is stratified by period, where the
// times of a cluster's people are joined by Gumbel's copula. With h(t) = G(t)(z − z̄(t)), one person's score has the
// variance q = ∫G(z − z̄)²f dt, and two have the covariance Q = ∬(H − S × S′) dψ dψ′, where dψ = dh − λh dt.
import { dot } from "../../../src/numerics/cholesky.ts";
import { sumOf } from "../../../src/numerics/sums.ts";
import { ensured } from "../../../src/study/validate.ts";
import { stillFollowed } from "../../../src/trial/follow.ts";
import { remembering } from "../../core/memory.ts";
import type { Precision } from "../gls.ts";
import type { Wedge } from "../inputs.ts";
import { cellMeans, effectOf, meanIn } from "../outcome.ts";
import { cellsByPeriod, longestExposure, type Group } from "../plan.ts";

const intervals = 100;

/** Up to the longest follow-up, or until nobody is left. The first intervals are short, where the copula has a ridge. */
const timeAt = (span: number, position: number): number => span * (Math.min(position, intervals) / intervals) ** 2;

/** The intervals' midpoints, and lastly the end. */
const nodesOf = (span: number): Float64Array =>
  Float64Array.from({ length: intervals + 1 }, (_, at) => (timeAt(span, at) + timeAt(span, at + 1)) / 2);

/** H − S × S′ at each pair of nodes, for these cumulative hazards at the end and this Kendall's τ. */
const kernelOf = remembering(([first, second, tau]: readonly number[]): Float64Array => {
  const [xs, ys] = [first, second].map(nodesOf);
  const [left, right] = [xs, ys].map((hazards) => hazards.map((hazard) => hazard ** (1 / (1 - tau))));
  const [one, other] = [xs, ys].map((hazards) => hazards.map((hazard) => Math.exp(-hazard)));
  const kernel = new Float64Array(xs.length * ys.length);
  for (let s = 0, at = 0; s < xs.length; s++) {
    for (let t = 0; t < ys.length; t++)
      kernel[at++] = Math.exp(-((left[s] + right[t]) ** (1 - tau))) - one[s] * other[t];
  }
  return kernel;
}, 400);

/** One person of a cell. */
interface Score {
  readonly id: number;
  readonly hazard: number;
  readonly variance: number;
  /** dψ at each node. */
  readonly steps: Float64Array;
}

function scoreOf(study: Wedge, span: number, [control, treated, share, arm]: readonly number[], id: number): Score {
  const hazard = arm ? treated : control;
  const gapAt = (time: number): number =>
    arm - 1 / (1 + ((1 - share) / share) * (control / treated) * Math.exp(Math.min(600, (treated - control) * time)));
  const weightAt = (time: number): number => stillFollowed(study, time) * gapAt(time);
  let variance = 0;
  const steps = nodesOf(span).map((middle, at) => {
    const [from, to] = [timeAt(span, at), timeAt(span, at + 1)];
    if (at === intervals) return -weightAt(span);
    variance += weightAt(middle) * gapAt(middle) * (Math.exp(-hazard * from) - Math.exp(-hazard * to));
    return weightAt(to) - weightAt(from) - hazard * weightAt(middle) * (to - from);
  });
  return { id, hazard, variance, steps };
}

export function survivalPrecision(study: Wedge, groups: readonly Group[]): Precision {
  const { followUp = 0, accrualTime = 0, dropoutRate = 0, kendallTau = 0, cac } = study;
  const [effect, periods] = [effectOf(study), groups[0].row.length];
  const slowest = Math.min(...[0, periods - 1].map((period) => meanIn(study, period, periods, Math.min(0, effect))));
  const span = Math.min(followUp + accrualTime, 20 / (slowest + dropoutRate));
  const known = new Map<string, Score>();
  const scores = new Map(groups.map((group): [Group, Score[]] => [group, []]));
  for (const cells of cellsByPeriod(groups, study)) {
    const share =
      sumOf(cells, ([{ count, row }, at]) => count * Number(row[at])) / sumOf(cells, ([{ count }]) => count);
    // A period with one arm adds nothing to the score.
    for (const [group, period] of share > 1e-12 && share < 1 - 1e-12 ? cells : []) {
      const kind = [...[0, effect].map((by) => meanIn(study, period, periods, by)), share, Number(group.row[period])];
      if (!known.has(kind.join())) known.set(kind.join(), scoreOf(study, span, kind, known.size));
      scores.get(group)?.push(ensured(known.get(kind.join())));
    }
  }
  const halves = new Map<string, Float64Array>();
  function covariance(one: Score, other: Score, tau: number): number {
    const key = `${one.hazard} ${other.id} ${tau}`;
    if (!halves.has(key)) {
      const kernel = kernelOf([one.hazard * span, other.hazard * span, tau]);
      halves.set(
        key,
        other.steps.map((_, node) => dot(other.steps, kernel, node * other.steps.length)),
      );
    }
    return dot(one.steps, ensured(halves.get(key)));
  }

  // Losses leave each cell a binomial number of people, so that m(m − 1) pairs become m(m − 1) × kept².
  const [size, kept] = [ensured(study.clusterSize), 1 - study.attrition];
  let [information, spread] = [0, 0];
  for (const [{ count }, own] of scores) {
    own.forEach((score, j) => {
      const between = sumOf(own.slice(0, j), (earlier) => covariance(earlier, score, cac * kendallTau));
      information += count * size * kept * score.variance;
      spread += count * size * kept ** 2 * ((size - 1) * covariance(score, score, kendallTau) + 2 * size * between);
    });
  }
  const exposureWeights = Array.from({ length: longestExposure(groups) }, (_, time) => Number(time === 0));
  return { variance: (information + spread) / information ** 2, exposureWeights };
}

/** The share of all participants whose event is seen. */
export function eventProbability(study: Wedge, groups: readonly Group[]): number {
  const { followUp = 0, accrualTime = 0, dropoutRate = 0 } = study;
  function chanceAt(hazard: number): number {
    const leaving = hazard + dropoutRate;
    const spread = accrualTime > 0 ? -Math.expm1(-leaving * accrualTime) / (leaving * accrualTime) : 1;
    return (hazard / leaving) * (1 - Math.exp(-leaving * followUp) * spread);
  }
  const events = sumOf(groups, (group) => {
    const hazards = cellMeans(study, group, effectOf(study));
    return group.count * sumOf(group.measured, (period) => chanceAt(hazards[period]));
  });
  return events / sumOf(groups, ({ count, measured }) => count * measured.length);
}
