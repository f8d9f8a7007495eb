import { fitCox, type Ties } from "../../models/survival/cox.ts";
import { zeros } from "../../numerics/columns/zeros.ts";
import { fallingOrder } from "../../numerics/order.ts";
import { FitError } from "../../study/errors.ts";
import { comparedRegimes, type Question } from "./aims.ts";
import { chanceOf, knownWeight, structures, undecidedCell, type Randomisation } from "./structure.ts";

export interface Lifetimes {
  /** The people in use; the arrays may have room for more. */
  readonly count: number;
  /** A path, or `undecidedCell` for someone whose follow-up ended before response was known. */
  readonly cell: Uint8Array;
  readonly time: Float64Array;
  readonly status: Float64Array;
}

/** Those who agree with either regime, from the last time back. */
export interface RegimePair {
  readonly isFirst: Float64Array;
  readonly weights: Float64Array;
  readonly time: Float64Array;
  readonly status: Float64Array;
  readonly ties: Ties;
}

export function pairOf(data: Lifetimes, options: Omit<Question, "aim"> & Randomisation & { ties: Ties }): RegimePair {
  const { cells } = structures[options.smartType];
  const [weightOf, firstOf] = [0, 1].map(() => zeros(cells.length + 2));
  comparedRegimes(options).forEach((regime, position) => {
    const undecided = undecidedCell(options.smartType, regime.a1);
    for (const cell of [...regime.cells, undecided]) {
      firstOf[cell] = 1 - position;
      weightOf[cell] =
        cell === undecided ? 1 / chanceOf(regime.a1, options.allocation) : knownWeight(cells[cell], options);
    }
  });
  const order = fallingOrder(data.time.subarray(0, data.count));
  let count = 0;
  for (let at = 0; at < order.length; at++) if (weightOf[data.cell[order[at]]] > 0) order[count++] = order[at];
  const [isFirst, weights, time, status] = [0, 1, 2, 3].map(() => zeros(count));
  for (let at = 0; at < count; at++) {
    const row = order[at];
    isFirst[at] = firstOf[data.cell[row]];
    weights[at] = weightOf[data.cell[row]];
    time[at] = data.time[row];
    status[at] = data.status[row];
  }
  if (!isFirst.includes(0) || !isFirst.includes(1)) throw new FitError("Nobody followed one of the two regimes.");
  if (!status.includes(1)) throw new FitError("Nobody on the two regimes had an event.");
  return { isFirst, weights, time, status, ties: options.ties };
}

/** The sum of the weighted score residuals at a log hazard ratio, and the sum of their squares. */
export function scoreSums({ isFirst, weights, time, status, ties }: RegimePair, beta: number): [number, number] {
  const ratio = Math.exp(beta);
  const residuals = zeros(time.length);
  // For the second regime and the first: weighted risk, and Σ hazard × (x − mean x) over the times passed so far.
  const [atRisk, failing, compensator, own, share] = [0, 1, 2, 3, 4].map(() => zeros(2));
  const riskOf = (x: number): number => (x === 1 ? ratio : 1);
  for (let from = 0, to = 0; from < time.length; from = to) {
    let [events, eventWeight] = [0, 0];
    failing[0] = failing[1] = own[0] = own[1] = share[0] = share[1] = 0;
    for (; to < time.length && time[to] === time[from]; to++) {
      const x = isFirst[to];
      residuals[to] = riskOf(x) * compensator[x];
      atRisk[x] += weights[to] * riskOf(x);
      failing[x] += status[to] * weights[to] * riskOf(x);
      events += status[to];
      eventWeight += status[to] * weights[to];
    }
    const parts = ties === "efron" ? events : Math.min(1, events);
    for (let part = 0; part < parts; part++) {
      const gone = part / parts;
      const total = atRisk[0] + atRisk[1] - gone * (failing[0] + failing[1]);
      const mean = (atRisk[1] - gone * failing[1]) / total;
      const hazard = eventWeight / parts / total;
      for (let x = 0; x < 2; x++) {
        compensator[x] += hazard * (x - mean);
        own[x] += (x - mean) / parts;
        share[x] += gone * hazard * (x - mean) * riskOf(x);
      }
    }
    for (let row = from; row < to; row++) residuals[row] += status[row] * (own[isFirst[row]] + share[isFirst[row]]);
  }
  let [total, squares] = [0, 0];
  for (let row = 0; row < time.length; row++) {
    const weighted = weights[row] * (residuals[row] - riskOf(isFirst[row]) * compensator[isFirst[row]]);
    total += weighted;
    squares += weighted * weighted;
  }
  return [total, squares];
}

/** The log hazard ratio of the first regime over the second, with its robust standard error. */
export function fitWeightedCox(pair: RegimePair): { estimate: number; se: number } {
  const { coefficients, factor } = fitCox({ ...pair, columns: [pair.isFirst] });
  const [, squares] = scoreSums(pair, coefficients[0]);
  return { estimate: coefficients[0], se: Math.sqrt(squares) / factor[0] ** 2 };
}
