// Lin and Ying's additive hazards model: the hazard is a free baseline plus a linear term that is constant in time.
// With x̄(t) the mean over those at risk, β = [Σ ∫₀ᵗ (x − x̄)(x − x̄)′ du]⁻¹ Σ δ(x − x̄(t)), summed over rows with times t.
import { factorCholesky, solveCholesky } from "../../numerics/cholesky.ts";
import { fallingOrder } from "../../numerics/order.ts";
import { FitError } from "../../study/errors.ts";
import type { Columns } from "../../numerics/columns/arithmetic.ts";

export interface AdditiveFit {
  readonly coefficients: Float64Array;
  /** The distinct times of events in rising order, and the cumulative hazard at each when every column is 0. */
  readonly times: Float64Array;
  readonly cumulativeHazard: Float64Array;
}

/** A closed form. Times start at 0, and any status but 0 is an event. Centre a column whose mean dwarfs its spread. */
export function fitAdditiveHazards(columns: Columns, time: ArrayLike<number>, status: ArrayLike<number>): AdditiveFit {
  const order = fallingOrder(time);
  const count = columns.length;
  const [sums, eventSums, coefficients] = [0, 1, 2].map(() => new Float64Array(count));
  const information = new Float64Array(count * count);
  // Each distinct time, from the last back, with the interval before it in which the risk set does not change.
  const intervals: { end: number; length: number; jump: number; means: number[] }[] = [];

  for (let position = 0, events = 0; position < order.length; position++) {
    const row = order[position];
    for (let j = 0; j < count; j++) {
      sums[j] += columns[j][row];
      if (status[row] !== 0) eventSums[j] += columns[j][row];
      for (let k = 0; k <= j; k++) information[j * count + k] += time[row] * columns[j][row] * columns[k][row];
    }
    if (status[row] !== 0) events++;
    const atRisk = position + 1;
    if (atRisk < order.length && time[order[atRisk]] === time[row]) continue;
    const length = time[row] - (atRisk < order.length ? time[order[atRisk]] : 0);
    const means = Array.from(sums, (total) => total / atRisk);
    for (let j = 0; j < count; j++) {
      coefficients[j] += eventSums[j] - events * means[j];
      for (let k = 0; k <= j; k++) information[j * count + k] -= length * atRisk * means[j] * means[k];
    }
    intervals.push({ end: time[row], length, jump: events / atRisk, means });
    events = 0;
    eventSums.fill(0);
  }
  if (!factorCholesky(information, count)) {
    throw new FitError("The additive hazards model is singular: a term is constant or follows from the others.");
  }
  solveCholesky(information, count, coefficients);

  const [times, cumulativeHazard]: number[][] = [[], []];
  let total = 0;
  for (const { end, length, jump, means } of intervals.reverse()) {
    total += jump - length * means.reduce((drift, mean, j) => drift + mean * coefficients[j], 0);
    if (jump === 0) continue;
    times.push(end);
    cumulativeHazard.push(total);
  }
  return { coefficients, times: Float64Array.from(times), cumulativeHazard: Float64Array.from(cumulativeHazard) };
}
