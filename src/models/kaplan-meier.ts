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
  const order: number[] = [];
  for (let row = 0; row < time.length; row++) if (!weights || weights[row] > 0) order.push(row);
  order.sort((a, b) => time[b] - time[a]);

  // Summed from the last time back, so that the last risk set equals its events exactly.
  const steps: [time: number, atRisk: number, events: number][] = [];
  let [risk, ended] = [0, 0];
  order.forEach((row, position) => {
    const weight = weights ? weights[row] : 1;
    risk += weight;
    if ((status[row] === 0) === reversed) ended += weight;
    if (position + 1 < order.length && time[order[position + 1]] === time[row]) return;
    if (ended > 0) steps.push([time[row], risk, ended]);
    ended = 0;
  });
  steps.reverse();

  const [times, atRisk, events] = [0, 1, 2].map((part) => Float64Array.from(steps, (step) => step[part]));
  const [survival, cumulativeHazard, variance] = [0, 1, 2].map(() => new Float64Array(steps.length));
  let [surviving, hazard, greenwood] = [1, 0, 0];
  for (let step = 0; step < steps.length; step++) {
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
