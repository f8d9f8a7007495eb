// A rate that changes in steps over time, such as a hazard or a rate of recruitment.

/** The last piece has no duration, and runs on for ever. */
export interface Piece {
  readonly duration?: number;
  readonly rate: number;
}

/** The times at which the rate changes. */
export function changesOf(pieces: readonly { readonly duration?: number }[]): number[] {
  let time = 0;
  return pieces.slice(0, -1).map(({ duration = 0 }) => (time += duration));
}

export function rateAt(pieces: readonly Piece[], time: number): number {
  let [at, left] = [0, time];
  while (at < pieces.length - 1 && (left -= pieces[at].duration ?? 0) >= 0) at++;
  return pieces[at].rate;
}

/** The integral of the rate from 0 to a time. */
export function totalBy(pieces: readonly Piece[], time: number): number {
  let [total, left] = [0, time];
  for (let at = 0; left > 0; at++) {
    const { duration = Infinity, rate } = pieces[at];
    total += rate * Math.min(left, duration);
    left = duration === Infinity ? 0 : left - duration;
  }
  return total;
}

/** The first time at which that integral reaches a total. The last rate must be above 0. */
export function timeToReach(pieces: readonly Piece[], total: number): number {
  let [time, left] = [0, total];
  for (const { duration, rate } of pieces) {
    if (duration === undefined || (rate > 0 && left <= rate * duration)) return time + left / rate;
    time += duration;
    left -= rate * duration;
  }
  return time;
}
