// Follow-up over calendar time: when each person enters and drops out, and what is seen of their event at the end.
import type { Stream } from "../random/stream.ts";
import type { Stage } from "./stage.ts";

export interface Calendar {
  readonly accrualTime?: number;
  readonly followUp?: number;
  readonly dropoutRate?: number;
}

export const drawDropout = (stream: Stream, dropoutRate: number): number =>
  dropoutRate > 0 ? stream.exponential() / dropoutRate : Infinity;

/** The chance that a person is still followed at a time since their entry. */
export function stillFollowed({ accrualTime = 0, followUp = 0, dropoutRate = 0 }: Calendar, time: number): number {
  return Math.exp(-dropoutRate * time) * (time <= followUp ? 1 : (accrualTime + followUp - time) / accrualTime);
}

/** Uniform draws in rising order, as the sums of exponential gaps over their total. */
function fillInOrder(shares: Float64Array, stream: Stream): void {
  let total = 0;
  for (let at = 0; at < shares.length; at++) shares[at] = total += stream.exponential();
  total += stream.exponential();
  for (let at = 0; at < shares.length; at++) shares[at] /= total;
}

/** People enter evenly, in the order of their rows. Every cluster recruits throughout. */
export const enter = ({ accrualTime = 0, followUp = 0 }: Calendar): Stage => ({
  name: "enter",
  run({ units, rows, size, plannedEnd }, stream) {
    if (accrualTime === 0) return void plannedEnd.fill(followUp);
    let start = 0;
    for (const count of units === rows ? [rows] : size)
      fillInOrder(plannedEnd.subarray(start, (start += count)), stream);
    for (let row = 0; row < rows; row++) plannedEnd[row] = followUp + accrualTime * (1 - plannedEnd[row]);
  },
});

export const dropOut = ({ dropoutRate = 0 }: Calendar): Stage => ({
  name: "drop out",
  run({ dropout }, stream) {
    for (let row = 0; row < dropout.length; row++) dropout[row] = drawDropout(stream, dropoutRate);
  },
});

/** Censors each time to an event at the end of the trial, or at dropout. */
export const cut: Stage = {
  name: "cut",
  run({ y, status, plannedEnd, dropout }) {
    for (let row = 0; row < y.length; row++) {
      const end = Math.min(plannedEnd[row], dropout[row]);
      status[row] = Number(y[row] <= end);
      y[row] = Math.min(y[row], end);
    }
  },
};
