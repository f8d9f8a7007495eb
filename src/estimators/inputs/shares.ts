// Shares, rates and cluster sizes, with 95% intervals that allow for clustering.
import { gammaQuantile, normalQuantile, tQuantile } from "../../numerics/distributions.ts";
import { sum, sumOf } from "../../numerics/sums.ts";
import type { Interval } from "./keys.ts";

/** One independent unit: a cluster, or else a participant. */
export interface Unit {
  readonly events: number;
  readonly exposure: number;
}

const z = normalQuantile(0.975);

/**
 * How many times wider than under independence the variance of events over exposure is, and never below 1. It
 * includes Korn and Graubard's allowance for estimating that from few units.
 */
function inflation(units: readonly Unit[], ratio: number, independent: number): number {
  const { length } = units;
  if (length < 2 || independent === 0) return 1;
  const observed = (sumOf(units, ({ events, exposure }) => (events - ratio * exposure) ** 2) * length) / (length - 1);
  return Math.max(1, observed / independent) * (tQuantile(0.975, length - 1) / z) ** 2;
}

const totalsOf = (units: readonly Unit[]): Unit => ({
  events: sumOf(units, (unit) => unit.events),
  exposure: sumOf(units, (unit) => unit.exposure),
});

/** Wilson's interval, on the effective number of participants. */
export function shareOf(units: readonly Unit[]): Interval {
  const { events, exposure } = totalsOf(units);
  const estimate = events / exposure;
  const isClustered = exposure > units.length;
  const size = exposure / (isClustered ? inflation(units, estimate, events * (1 - estimate)) : 1);
  const centre = (estimate + (z * z) / (2 * size)) / (1 + (z * z) / size);
  const half = (z * Math.sqrt((estimate * (1 - estimate)) / size + (z / (2 * size)) ** 2)) / (1 + (z * z) / size);
  return { estimate, lower: Math.max(0, centre - half), upper: Math.min(1, centre + half) };
}

/** The exact Poisson interval, on the effective number of events. */
export function rateOf(units: readonly Unit[]): Interval {
  const { events, exposure } = totalsOf(units);
  const times = inflation(units, events / exposure, events);
  const limit = (chance: number, count: number): number =>
    count > 0 ? (gammaQuantile(chance, count) * times) / exposure : 0;
  return { estimate: events / exposure, lower: limit(0.025, events / times), upper: limit(0.975, events / times + 1) };
}

/** The mean of cluster sizes with a t interval, and their CV with a jackknife interval on the log scale. */
export function sizeFigures(sizes: readonly number[]): { mean: Interval; cv: Interval } {
  const { length } = sizes;
  const mean = sum(sizes) / length;
  const squares = sumOf(sizes, (size) => (size - mean) ** 2);
  const cv = Math.sqrt(squares / (length - 1)) / mean;
  const t = tQuantile(0.975, length - 1);
  const half = (t * cv * mean) / Math.sqrt(length);
  const without = sizes.map((size) => {
    const left = Math.max(0, squares - ((size - mean) ** 2 * length) / (length - 1));
    return Math.sqrt(left / Math.max(1, length - 2)) / ((length * mean - size) / (length - 1));
  });
  const centre = sum(without) / length;
  const error = Math.sqrt((sumOf(without, (value) => (value - centre) ** 2) * (length - 1)) / length);
  const factor = cv > 0 ? Math.exp((t * error) / cv) : 1;
  return {
    mean: { estimate: mean, lower: Math.max(1, mean - half), upper: mean + half },
    cv: { estimate: cv, lower: cv / factor, upper: cv * factor },
  };
}
