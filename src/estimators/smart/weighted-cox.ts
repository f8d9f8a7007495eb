import { CoxSandwich, unclustered } from "../../models/survival/cox-sandwich.ts";
import { fitCox, type CoxData, type Ties } from "../../models/survival/cox.ts";
import { scoreResiduals } from "../../models/survival/score-residuals.ts";
import { innerProduct } from "../../numerics/columns/arithmetic.ts";
import { zeros } from "../../numerics/columns/zeros.ts";
import { fallingOrder } from "../../numerics/order.ts";
import { sum } from "../../numerics/sums.ts";
import { FitError } from "../../study/errors.ts";
import { comparedRegimes, type Question } from "./aims.ts";
import { structureOf, undecidedCell } from "./structure.ts";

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

export function pairOf(data: Lifetimes, options: Question & { ties: Ties }): RegimePair {
  const structure = structureOf(options);
  const { cells, arms } = structure;
  const [weightOf, firstOf] = [0, 1].map(() => zeros(cells.length + arms.length));
  comparedRegimes(options).forEach((regime, position) => {
    const undecided = undecidedCell(structure, regime.arm);
    for (const cell of [...regime.cells, undecided]) {
      firstOf[cell] = 1 - position;
      weightOf[cell] = cell === undecided ? 1 / regime.first.chance : cells[cell].weight;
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

const coxDataOf = ({ isFirst, weights, time, status, ties }: RegimePair): CoxData => ({
  columns: [isFirst],
  time,
  status,
  weights,
  ties,
});

/** The robust score test of a hazard ratio of 1: χ² = (ΣUᵢ)²/ΣUᵢ², for weighted score residuals Uᵢ. */
export function weightedLogRank(pair: RegimePair): number {
  const noEffect = { order: fallingOrder(pair.time), risks: pair.time.map(() => 1), ties: pair.ties };
  const [residuals] = scoreResiduals(coxDataOf(pair), noEffect);
  const squares = innerProduct(residuals, residuals);
  return squares > 0 ? sum(residuals) ** 2 / squares : 0;
}

/** The log hazard ratio of the first regime over the second, with its robust standard error. */
export function fitWeightedCox(pair: RegimePair): { estimate: number; se: number } {
  const data = Object.assign(coxDataOf(pair), unclustered(pair.time.length));
  const fit = fitCox(data);
  return { estimate: fit.coefficients[0], se: Math.sqrt(new CoxSandwich(data, fit).variance(0)) };
}
