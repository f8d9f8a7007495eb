// The log-rank statistic's mean (Lakatos 1988; Lu 2021), and by the delta method its standard deviation.
import { mostUncertainStudies, remembering } from "../../core/memory.ts";
import { observationAt, survivalKey, type SurvivalStudy } from "./hazards.ts";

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

function slicesOf(study: SurvivalStudy, w: readonly number[], date: number): Slice[] {
  const [observation, { margin = 1 }] = [observationAt(study, date), study];
  const { hazards, splits: ends } = observation;
  const slices: Slice[] = [];
  for (let part = 1; part < ends.length; part++) {
    // The first part's slices are finest at its start, where most are at risk.
    const timeAt = (index: number): number =>
      ends[part - 1] + (ends[part] - ends[part - 1]) * (index / slicesInEachPart) ** (part === 1 ? 2 : 1);
    for (let index = 0; index < slicesInEachPart; index++) {
      const [from, to] = [timeAt(index), timeAt(index + 1)];
      const [t, followed] = [(from + to) / 2, observation.followed((from + to) / 2)];
      const r = [followed * Math.exp(-hazards.cumulative(0, t)), followed * Math.exp(-hazards.cumulative(1, t))];
      const h = [
        hazards.cumulative(0, to) - hazards.cumulative(0, from),
        hazards.cumulative(1, to) - hazards.cumulative(1, from),
      ];
      const atRisk = w[0] * r[0] + margin * w[1] * r[1];
      if (atRisk > 0)
        slices.push({ r, h, atRisk, f: w[0] * r[0] * h[0] + w[1] * r[1] * h[1], p: (margin * w[1] * r[1]) / atRisk });
    }
  }
  return slices;
}

function momentsOf(study: SurvivalStudy, share: number, date: number): LogRankMoments {
  const w = [1 - share, share];
  const slices = slicesOf(study, w, date);
  let [u, v, variance] = [0, 0, 0];
  for (const { r, h, f, p } of slices) {
    u += w[1] * r[1] * h[1] - p * f;
    v += p * (1 - p) * f;
  }
  if (v === 0) return { u: 0, v: 1e-300, s: 1 };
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

/** With the share of participants who are treated, and the date of the analysis. */
export const logRankMoments = remembering(
  (given: readonly [SurvivalStudy, number, number]) => momentsOf(...given),
  mostUncertainStudies,
  ([study, ...rest]) => [survivalKey(study), study.margin, rest],
);
