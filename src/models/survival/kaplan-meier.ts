import { copyOf, zeros } from "../../numerics/columns/zeros.ts";
import { fallingOrder } from "../../numerics/order.ts";
import type { Ties } from "./cox.ts";

/** Right-continuous step functions of time, with a step at each distinct time of an event. */
export interface SurvivalCurve {
  readonly times: Float64Array;
  /** The weight at risk just before each time, and the weight of its events. */
  readonly atRisk: Float64Array;
  readonly events: Float64Array;
  /** Kaplan and Meier's estimate. */
  readonly survival: Float64Array;
  /** Nelson and Aalen's estimate. */
  readonly cumulativeHazard: Float64Array;
}

/** A cumulative hazard at each distinct time of an event. */
export type HazardCurve = Readonly<Record<"times" | "cumulativeHazard", ArrayLike<number>>>;

export interface CurveOptions {
  /** A row of weight 0 is left out, whatever its time. */
  readonly weights?: ArrayLike<number>;
}

/** Any status but 0 is an event. Everyone whose time equals an event's is at risk for it. */
export function kaplanMeier(
  time: ArrayLike<number>,
  status: ArrayLike<number>,
  { weights }: CurveOptions = {},
): SurvivalCurve {
  const every = fallingOrder(time);
  const order = weights ? every.filter((row) => weights[row] > 0) : every;
  let room = 0;
  for (let position = 0; position < order.length; position++) room += Number(status[order[position]] !== 0);
  const store = zeros(5 * room);

  // Summed from the last time back, so that the last risk set equals its events exactly.
  let first = room;
  for (let position = 0, risk = 0, ended = 0; position < order.length; position++) {
    const row = order[position];
    const weight = weights ? weights[row] : 1;
    risk += weight;
    if (status[row] !== 0) ended += weight;
    if (ended === 0 || (position + 1 < order.length && time[order[position + 1]] === time[row])) continue;
    store[--first] = time[row];
    store[room + first] = risk;
    store[2 * room + first] = ended;
    ended = 0;
  }

  const [times, atRisk, events, survival, cumulativeHazard] = [0, 1, 2, 3, 4].map((part) =>
    store.subarray(part * room + first, (part + 1) * room),
  );
  let [surviving, hazard] = [1, 0];
  for (let step = 0; step < times.length; step++) {
    const share = events[step] / atRisk[step];
    survival[step] = surviving *= 1 - share;
    cumulativeHazard[step] = hazard += share;
  }
  return { times, atRisk, events, survival, cumulativeHazard };
}

/** The cumulative hazard of a Cox model with no columns. Under Efron's rule, tied events leave the risk set one by one. */
export function nelsonAalen(time: Float64Array, status: Float64Array, ties: Ties): HazardCurve {
  const { times, atRisk, events, cumulativeHazard } = kaplanMeier(time, status);
  for (let step = 0, hazard = 0; ties === "efron" && step < times.length; step++) {
    for (let gone = 0; gone < events[step]; gone++) hazard += 1 / (atRisk[step] - gone);
    cumulativeHazard[step] = hazard;
  }
  return { times, cumulativeHazard };
}

/**
 * Writes, for each event among some rows, one over the chance of having stayed uncensored until just before it, and 0
 * for the others. `order` has the rows from the last time back. `weights` are for the curve of censoring.
 */
export function weighForCensoring(
  time: Float64Array,
  status: Float64Array,
  order: Int32Array,
  weights: Float64Array | undefined,
  into: Float64Array,
): void {
  let atRisk = 0;
  for (let position = 0; position < order.length; position++) atRisk += weights ? weights[order[position]] : 1;
  for (let position = order.length - 1, inverse = 1; position >= 0;) {
    const now = time[order[position]];
    const before = atRisk;
    let censored = 0;
    for (; position >= 0 && time[order[position]] === now; position--) {
      const row = order[position];
      const weight = weights ? weights[row] : 1;
      const isEvent = Number(status[row] !== 0);
      into[row] = isEvent * inverse;
      censored += (1 - isEvent) * weight;
      atRisk -= weight;
    }
    inverse *= before / (before - censored);
  }
}

/** For each of some groups: how many it has, its survival at one time, and Greenwood's variance of that. */
export interface GroupSurvival {
  readonly sizes: Float64Array;
  readonly survival: Float64Array;
  readonly variance: Float64Array;
}

/** Kaplan and Meier's estimate at one time, for groups numbered from 0, in one pass. `status` is 0 or 1. */
export function survivalByGroup(
  time: Float64Array,
  status: Float64Array,
  group: Float64Array,
  groups: number,
  at: number,
): GroupSurvival {
  // Only those whose follow-up ends by that time need sorting.
  const [sizes, leaving, rows] = [zeros(groups), zeros(time.length), zeros(time.length)];
  let count = 0;
  for (let row = 0; row < time.length; row++) {
    sizes[group[row] | 0]++;
    leaving[count] = time[row];
    rows[count] = row;
    count += Number(time[row] < at) | (Number(time[row] === at) & status[row]);
  }
  const order = fallingOrder(leaving.subarray(0, count));
  const [atRisk, survival, variance] = [copyOf(sizes), zeros(groups).fill(1), zeros(groups)];
  for (let last = count - 1, position = last; last >= 0; last = position) {
    // Tied events may be taken one by one, so long as those censored with them leave afterwards.
    const now = leaving[order[last]];
    for (; position >= 0 && leaving[order[position]] === now; position--) {
      const row = rows[order[position]] | 0;
      const own = group[row] | 0;
      const share = status[row] / atRisk[own];
      atRisk[own] -= status[row];
      survival[own] *= 1 - share;
      variance[own] += share / (atRisk[own] || 1);
    }
    for (let tied = last; tied > position; tied--) {
      const row = rows[order[tied]] | 0;
      atRisk[group[row] | 0] -= 1 - status[row];
    }
  }
  for (let own = 0; own < groups; own++) variance[own] *= survival[own] ** 2;
  return { sizes, survival, variance };
}

/** "before" is the left limit, which leaves out a step at the time itself. */
export type Limit = "at" | "before";

/** How many of the sorted times are at or before a time, or strictly before it for the left limit. */
export function stepsTaken(times: ArrayLike<number>, time: number, limit: Limit = "at"): number {
  let [low, high] = [0, times.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (times[middle] < time || (limit === "at" && times[middle] === time)) low = middle + 1;
    else high = middle;
  }
  return low;
}

export const survivalAt = ({ times, survival }: SurvivalCurve, time: number, limit?: Limit): number =>
  survival[stepsTaken(times, time, limit) - 1] ?? 1;

export const cumulativeHazardAt = ({ times, cumulativeHazard }: HazardCurve, time: number, limit?: Limit): number => {
  const steps = stepsTaken(times, time, limit);
  return steps === 0 ? 0 : cumulativeHazard[steps - 1];
};
