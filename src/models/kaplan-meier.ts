import { fallingOrder } from "../numerics/order.ts";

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
  /** Greenwood's variance of `survival`, with weights read as counts. It is 0 once the curve has reached 0. */
  readonly variance: Float64Array;
}

export interface CurveOptions {
  /** A row of weight 0 is left out, whatever its time. */
  readonly weights?: ArrayLike<number>;
  /** Estimates the time to censoring: rows of status 0 are the events. */
  readonly reversed?: boolean;
}

/** Any status but 0 is an event. Everyone whose time equals an event's is at risk for it. */
export function kaplanMeier(
  time: ArrayLike<number>,
  status: ArrayLike<number>,
  { weights, reversed = false }: CurveOptions = {},
): SurvivalCurve {
  const every = fallingOrder(time);
  const order = weights ? every.filter((row) => weights[row] > 0) : every;
  let room = 0;
  for (let position = 0; position < order.length; position++) if ((status[order[position]] === 0) === reversed) room++;
  const store = new Float64Array(6 * room);

  // Summed from the last time back, so that the last risk set equals its events exactly.
  let first = room;
  for (let position = 0, risk = 0, ended = 0; position < order.length; position++) {
    const row = order[position];
    const weight = weights ? weights[row] : 1;
    risk += weight;
    if ((status[row] === 0) === reversed) ended += weight;
    if (ended === 0 || (position + 1 < order.length && time[order[position + 1]] === time[row])) continue;
    store[--first] = time[row];
    store[room + first] = risk;
    store[2 * room + first] = ended;
    ended = 0;
  }

  const [times, atRisk, events, survival, cumulativeHazard, variance] = [0, 1, 2, 3, 4, 5].map((part) =>
    store.subarray(part * room + first, (part + 1) * room),
  );
  let [surviving, hazard, greenwood] = [1, 0, 0];
  for (let step = 0; step < times.length; step++) {
    const share = events[step] / atRisk[step];
    survival[step] = surviving *= 1 - share;
    cumulativeHazard[step] = hazard += share;
    if (share < 1) variance[step] = surviving ** 2 * (greenwood += share / (atRisk[step] - events[step]));
  }
  return { times, atRisk, events, survival, cumulativeHazard, variance };
}

/** "before" is the left limit, which leaves out a step at the time itself. */
export type Limit = "at" | "before";

/** How many of some rising times have passed. */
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

export const cumulativeHazardAt = ({ times, cumulativeHazard }: SurvivalCurve, time: number, limit?: Limit): number =>
  cumulativeHazard[stepsTaken(times, time, limit) - 1] ?? 0;

export const greenwoodAt = ({ times, variance }: SurvivalCurve, time: number, limit?: Limit): number =>
  variance[stepsTaken(times, time, limit) - 1] ?? 0;
