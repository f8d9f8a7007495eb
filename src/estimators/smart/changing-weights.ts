// Weights that change at the second randomisation (Guo, 2005; Kidwell and Wahed, 2013). For a regime of their arm,
// someone weighs 1/π until then. From then on they weigh W if their option is the regime's, and otherwise nothing.
import { maximiseCox, type Ties } from "../../models/survival/cox.ts";
import { IntervalLikelihood, riskSetSweep } from "../../models/survival/interval-likelihood.ts";
import { innerProduct } from "../../numerics/columns/arithmetic.ts";
import { FitError } from "../../study/errors.ts";
import { comparedRegimes, type Question } from "./aims.ts";
import { structureOf } from "./structure.ts";
import type { Lifetimes } from "./weighted-cox.ts";

/** A stretch of one person's time at risk, over which their two weights stay the same. */
export interface Spell {
  readonly person: number;
  readonly start: number;
  readonly time: number;
  readonly status: number;
  readonly weights: readonly number[];
}

/** Of everyone in the compared regimes' arms. `responseTime` is read only for those who were randomised again. */
export function spellsOf(data: Lifetimes, responseTime: (person: number) => number, question: Question): Spell[] {
  const [{ cells }, regimes] = [structureOf(question), comparedRegimes(question)];
  const spells: Spell[] = [];
  for (let person = 0; person < data.count; person++) {
    const [code, time, status] = [data.cell[person], data.time[person], data.status[person]];
    const cell = cells.at(code);
    const arm = cell?.arm ?? code - cells.length;
    const weights = regimes.map((regime) => (regime.arm === arm ? 1 / regime.first.chance : 0));
    if (weights[0] + weights[1] === 0) continue;
    if (!cell?.second) {
      spells.push({ person, start: -Infinity, time, status, weights });
      continue;
    }
    // A spell holds its end and not its start, and the new weights must hold at the very time of the change.
    const change = responseTime(person) * (1 - 1e-12) - Number.MIN_VALUE;
    const later = regimes.map((regime) => (regime.cells.includes(code) ? cell.weight : 0));
    spells.push(
      { person, start: -Infinity, time: change, status: 0, weights },
      { person, start: change, time, status, weights: later },
    );
  }
  return spells;
}

function columnOf<Row>(rows: readonly Row[], read: (row: Row) => number): Float64Array {
  const column = new Float64Array(rows.length);
  for (let row = 0; row < rows.length; row++) column[row] = read(rows[row]);
  return column;
}

const intervalsOf = (spells: readonly Spell[]): Record<"start" | "time" | "status", Float64Array> => ({
  start: columnOf(spells, ({ start }) => start),
  time: columnOf(spells, ({ time }) => time),
  status: columnOf(spells, ({ status }) => status),
});

/** The log hazard ratio from a copy of each spell in each regime. A person's score residuals are summed, then squared. */
export function fitChangingCox(spells: readonly Spell[], ties: Ties): { estimate: number; se: number } {
  const [first, second] = [0, 1].map((side) => spells.filter(({ weights }) => weights[side] > 0));
  if (first.length === 0 || second.length === 0) throw new FitError("Nobody followed one of the two regimes.");
  const rows = first.concat(second);
  if (!rows.some(({ status }) => status === 1)) throw new FitError("Nobody on the two regimes had an event.");
  const isFirst = new Float64Array(rows.length).fill(1, 0, first.length);
  const weights = isFirst.map((is, row) => rows[row].weights[1 - is]);
  const likelihood = new IntervalLikelihood({ ...intervalsOf(rows), columns: [isFirst], weights, ties });
  const { coefficients } = maximiseCox(likelihood, true);
  const residuals = new Float64Array(rows.length);
  likelihood.evaluate(coefficients, [residuals]);
  const scores = new Float64Array(spells[spells.length - 1].person + 1);
  rows.forEach(({ person }, row) => (scores[person] += residuals[row]));
  return { estimate: coefficients[0], se: Math.sqrt(innerProduct(scores, scores)) / likelihood.information[0] };
}

/**
 * U²/Q, with U = Σ (Y₂w₁ − Y₁w₂)/(Y₁ + Y₂) over events and Q = Σ dΛ Σ (Y₂w₁ − Y₁w₂)²/(Y₁ + Y₂)² over events and those
 * at risk. Regimes that start alike have one hazard under the null, which all of their arm estimates.
 */
export function changingLogRank(spells: readonly Spell[], sharesStart: boolean): number {
  let [people, y1, y2, s11, s12, s22, u, q] = [0, 0, 0, 0, 0, 0, 0, 0];
  const move = (row: number, sign: number): void => {
    const [w1, w2] = spells[row].weights;
    [people, y1, y2] = [people + sign, y1 + sign * w1, y2 + sign * w2];
    [s11, s12, s22] = [s11 + sign * w1 * w1, s12 + sign * w1 * w2, s22 + sign * w2 * w2];
  };
  riskSetSweep(intervalsOf(spells))({
    enter: (row) => move(row, 1),
    leave: (row) => move(row, -1),
    events(rows) {
      const total = y1 + y2;
      for (const row of total > 1e-6 ? rows : []) {
        const [w1, w2] = spells[row].weights;
        const hazard = sharesStart ? 1 / people : (w1 + w2) / total;
        u += (y2 * w1 - y1 * w2) / total;
        q += (hazard * (y2 * y2 * s11 - 2 * y1 * y2 * s12 + y1 * y1 * s22)) / total ** 2;
      }
    },
  });
  return q > 1e-12 ? (u * u) / q : 0;
}
