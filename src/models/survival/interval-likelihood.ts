// The partial likelihood of partial-likelihood.ts where a risk set is no longer everyone with a later time: each
// stratum has its own, and a row may be at risk only after a start. Rows then leave the sums as well as enter them.
import type { Columns } from "../../numerics/columns/arithmetic.ts";
import { sum } from "../../numerics/sums.ts";
import type { Ties } from "./partial-likelihood.ts";

export interface Intervals {
  /** A row is at risk after its start, and up to and at its time. */
  readonly start?: Float64Array;
  readonly time: Float64Array;
  readonly status: Float64Array;
  /** Each row's stratum, numbered from 0. */
  readonly strata?: Int32Array;
  readonly weights?: Float64Array;
}

export interface RiskSetVisitor {
  enter(row: number): void;
  leave(row: number): void;
  /** The rows with an event at one time. All who are at risk then have entered. */
  events(rows: readonly number[]): void;
  /** Nobody is at risk any more. */
  emptied?(): void;
}

/** Gives a way to go through each stratum's risk sets, from its last time back. */
export function riskSetSweep({ start, time, status, strata }: Intervals): (visitor: RiskSetVisitor) => void {
  const stratum = (row: number): number => strata?.[row] ?? 0;
  const from = (row: number): number => start?.[row] ?? -Infinity;
  const rows = Int32Array.from(time, (_, row) => row);
  const entering = rows.toSorted((a, b) => stratum(a) - stratum(b) || time[b] - time[a]);
  const leaving = start ? rows.toSorted((a, b) => stratum(a) - stratum(b) || start[b] - start[a]) : entering;
  return (visitor) => {
    let [entered, left] = [0, 0];
    while (entered < rows.length) {
      const [now, within] = [time[entering[entered]], stratum(entering[entered])];
      while (left < entered && (stratum(leaving[left]) !== within || from(leaving[left]) >= now))
        visitor.leave(leaving[left++]);
      if (left === entered) visitor.emptied?.();
      const events: number[] = [];
      for (
        let row;
        entered < rows.length && time[(row = entering[entered])] === now && stratum(row) === within;
        entered++
      ) {
        visitor.enter(row);
        if (status[row] !== 0) events.push(row);
      }
      if (events.length > 0) visitor.events(events);
    }
    while (left < entered) visitor.leave(leaving[left++]);
  };
}

export class IntervalLikelihood {
  readonly extents: Float64Array;
  /** These two are as at the last `evaluate`. */
  readonly score: Float64Array;
  readonly information: Float64Array;
  private readonly x: readonly Float64Array[];
  private readonly sweep: (visitor: RiskSetVisitor) => void;

  constructor(private readonly data: Intervals & { readonly columns: Columns; readonly ties: Ties }) {
    this.x = data.columns.map((column) => {
      const centre = sum(column) / column.length;
      return column.map((value) => value - centre);
    });
    this.extents = Float64Array.from(this.x, (column) =>
      column.reduce((most, value) => Math.max(most, Math.abs(value)), 0),
    );
    this.score = new Float64Array(this.x.length);
    this.information = new Float64Array(this.x.length ** 2);
    this.sweep = riskSetSweep(data);
  }

  /** The log likelihood. `residuals`, if given, receives each row's part of the score (score-residuals.ts). */
  evaluate(beta: Float64Array, residuals?: Columns): number {
    const { x, score, information } = this;
    const p = x.length;
    const weightOf = (row: number): number => this.data.weights?.[row] ?? 1;
    const risks = this.data.time.map(
      (_, row) => weightOf(row) * Math.exp(x.reduce((total, column, j) => total + beta[j] * column[row], 0)),
    );
    // S₀, S₁ and S₂, in that order.
    const [atRisk, ofEvents] = [0, 1].map(() => new Float64Array(1 + p + p * p));
    const add = (sums: Float64Array, row: number, risk: number): void => {
      sums[0] += risk;
      for (let j = 0; j < p; j++) {
        sums[1 + j] += risk * x[j][row];
        for (let k = 0; k <= j; k++) sums[1 + p + j * p + k] += risk * x[j][row] * x[k][row];
      }
    };
    // Running sums of dΛ and E dΛ. What was expected of a row is their change between its entering and leaving.
    let [logLikelihood, hazard] = [0, 0];
    const [means, meanHazard] = [new Float64Array(p), new Float64Array(p)];
    const move = (row: number, sign: number): void => {
      add(atRisk, row, sign * risks[row]);
      residuals?.forEach((own, j) => (own[row] += sign * risks[row] * (x[j][row] * hazard - meanHazard[j])));
    };
    const events = (rows: readonly number[]): void => {
      ofEvents.fill(0);
      let eventWeight = 0;
      for (const row of rows) {
        add(ofEvents, row, risks[row]);
        eventWeight += weightOf(row);
        logLikelihood += weightOf(row) * Math.log(risks[row] / weightOf(row));
        for (let j = 0; j < p; j++) score[j] += weightOf(row) * x[j][row];
      }
      const steps = this.data.ties === "efron" ? rows.length : 1;
      const weight = eventWeight / steps;
      for (let step = 0; step < steps; step++) {
        const gone = step / steps;
        const total = atRisk[0] - gone * ofEvents[0];
        logLikelihood -= weight * Math.log(total);
        hazard += weight / total;
        for (let j = 0; j < p; j++) {
          means[j] = (atRisk[1 + j] - gone * ofEvents[1 + j]) / total;
          score[j] -= weight * means[j];
          meanHazard[j] += (weight / total) * means[j];
          for (let k = 0, at = 1 + p + j * p; k <= j; k++, at++)
            information[j * p + k] += weight * ((atRisk[at] - gone * ofEvents[at]) / total - means[j] * means[k]);
          if (!residuals) continue;
          for (const row of rows)
            residuals[j][row] +=
              (x[j][row] - means[j]) * (weightOf(row) / steps + (gone * risks[row] * weight) / total);
        }
      }
    };
    score.fill(0);
    information.fill(0);
    this.sweep({ enter: (row) => move(row, 1), leave: (row) => move(row, -1), events, emptied: () => atRisk.fill(0) });
    return logLikelihood;
  }
}
