// The log-rank statistic's mean (Lakatos 1988; Lu 2021), and by the delta method its standard deviation.
import { stillFollowed } from "../../../src/trial/follow.ts";
import { mostUncertainStudies, remembering } from "../../core/memory.ts";
import { armLevels } from "./effect.ts";
import type { Parallel } from "./inputs.ts";

/** For each participant analysed. With n of them, Z has the mean u√(n/v) and the standard deviation s. */
export interface LogRankMoments {
  readonly u: number;
  readonly v: number;
  readonly s: number;
}

/** One slice of the time since entry. */
interface Slice {
  /** By arm: the chance of being at risk, and the rise in the cumulative hazard. */
  readonly r: readonly number[];
  readonly h: readonly number[];
  /** The events expected, the treated arm's share of them under the null, and the weighted number at risk. */
  readonly f: number;
  readonly p: number;
  readonly atRisk: number;
}

const slicesInEachPart = 400;

function slicesOf(study: Parallel, w: readonly number[]): Slice[] {
  const { accrualTime = 0, followUp = 0, dropoutRate = 0, margin = 1 } = study;
  const hazards = armLevels(study);
  // Once either arm has gone, the test learns nothing more.
  const end = Math.min(accrualTime + followUp, 30 / (Math.max(...hazards) + dropoutRate));
  const ends = followUp > 0 && followUp < end ? [0, followUp, end] : [0, end];
  const slices: Slice[] = [];
  for (let part = 1; part < ends.length; part++) {
    // The first part's slices are finest at its start, where most are at risk.
    const timeAt = (index: number): number =>
      ends[part - 1] + (ends[part] - ends[part - 1]) * (index / slicesInEachPart) ** (part === 1 ? 2 : 1);
    for (let index = 0; index < slicesInEachPart; index++) {
      const [from, to] = [timeAt(index), timeAt(index + 1)];
      const [t, followed] = [(from + to) / 2, stillFollowed(study, (from + to) / 2)];
      const r = [followed * Math.exp(-hazards[0] * t), followed * Math.exp(-hazards[1] * t)];
      const h = [hazards[0] * (to - from), hazards[1] * (to - from)];
      const atRisk = w[0] * r[0] + margin * w[1] * r[1];
      slices.push({ r, h, atRisk, f: w[0] * r[0] * h[0] + w[1] * r[1] * h[1], p: (margin * w[1] * r[1]) / atRisk });
    }
  }
  return slices;
}

function momentsOf(study: Parallel, share: number): LogRankMoments {
  const w = [1 - share, share];
  const slices = slicesOf(study, w);
  let [u, v, variance] = [0, 0, 0];
  for (const { r, h, f, p } of slices) {
    u += w[1] * r[1] * h[1] - p * f;
    v += p * (1 - p) * f;
  }
  // The test's estimate of v moves with its score, and κ is how much that takes back.
  const kappa = u / (2 * v);
  for (const a of [0, 1]) {
    const weight = a === 1 ? (study.margin ?? 1) : 1;
    let [gSoFar, mean, square] = [0, 0, 0];
    for (const { r, h, f, p, atRisk } of slices) {
      // What one person adds to the statistic by an event here, and by being at risk here.
      const A = a - p - kappa * p * (1 - p);
      const g = (-(a - p) * (1 + kappa * (1 - 2 * p)) * weight * f) / atRisk;
      const G = gSoFar + g / 2;
      gSoFar += g;
      mean += r[a] * (h[a] * A + g);
      square += r[a] * (h[a] * (A * A + 2 * A * G) + 2 * g * G);
    }
    variance += w[a] * (square - mean * mean);
  }
  return { u, v, s: Math.sqrt(Math.max(1e-12, variance / v)) };
}

/** With the share of participants who are treated. */
export const logRankMoments = remembering(
  ([study, share]: readonly [Parallel, number]) => momentsOf(study, share),
  mostUncertainStudies,
  ([study, share]) => [study.accrualTime, study.followUp, study.dropoutRate, study.margin, armLevels(study), share],
);
