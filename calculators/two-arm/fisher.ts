// The exact power of Fisher's test: the binomial chances of all the tables that it rejects.
import { tablesWith, tiedChances } from "../../src/models/glm/hypergeometric.ts";
import type { ByArm } from "../../src/models/glm/restricted-risks.ts";

/** The chance of each count from `first` on. Counts of negligible chance are left out. */
function binomialChances(size: number, risk: number): { first: number; chances: number[] } {
  const [mode, odds] = [Math.min(size, Math.floor((size + 1) * risk)), risk / (1 - risk)];
  const rise = (x: number): number => (odds * (size - x)) / (x + 1);
  const [below, above] = [[], []] as number[][];
  for (let x = mode, weight = 1; x < size && weight > 1e-12; x++) above.push((weight *= rise(x)));
  for (let x = mode, weight = 1; x > 0 && weight > 1e-12; x--) below.push((weight /= rise(x - 1)));
  const weights = [...below.reverse(), 1, ...above];
  const total = weights.reduce((a, b) => a + b);
  return { first: mode - below.length, chances: weights.map((weight) => weight / total) };
}

/** The fewest and the most treated events that are not rejected, among tables with this total. */
function acceptedRange(sizes: ByArm, events: number, alpha: number, side?: 1 | -1): [number, number] {
  const { first, chances } = tablesWith(sizes, events, 1e-10 * alpha);
  let [low, high, p] = [0, chances.length - 1, 0];
  // The chances rise to the mode and then fall, so the least likely table that is left is always at one end.
  while (low <= high) {
    const least = Math.min(chances[low], chances[high]) * tiedChances;
    const takesLow = side ? side < 0 : chances[low] <= least;
    const takesHigh = side ? side > 0 : chances[high] <= least && !(takesLow && low === high);
    p += (takesLow ? chances[low] : 0) + (takesHigh ? chances[high] : 0);
    if (p > alpha + 1e-12) break;
    low += Number(takesLow);
    high -= Number(takesHigh);
  }
  return [side === 1 ? -Infinity : first + low, side === -1 ? Infinity : first + high];
}

/** With a `side`, the test is of that tail alone. */
export function fisherPower(sizes: ByArm, risks: ByArm, alpha: number, side?: 1 | -1): number {
  const [control, treated] = [0, 1].map((arm) => binomialChances(sizes[arm], risks[arm]));
  const mean = sizes[0] * risks[0] + sizes[1] * risks[1];
  const reach = 5 + 7 * Math.sqrt(sizes[0] * risks[0] * (1 - risks[0]) + sizes[1] * risks[1] * (1 - risks[1]));
  const most = Math.min(sizes[0] + sizes[1], mean + reach);
  let power = 0;
  for (let events = Math.max(0, Math.ceil(mean - reach)); events <= most; events++) {
    const [low, high] = acceptedRange(sizes, events, alpha, side);
    for (let at = 0; at < treated.chances.length; at++) {
      const x = treated.first + at;
      const other = events - x - control.first;
      if ((x < low || x > high) && other >= 0 && other < control.chances.length)
        power += treated.chances[at] * control.chances[other];
    }
  }
  return Math.min(1, power);
}
