// Sums over those at risk for each event of one cause, and over the events for which each row is at risk.
import { wholeZeros, zeros } from "../../numerics/columns/zeros.ts";
import type { Ties } from "./cox.ts";

/**
 * Rows run from the last time back, with a time's events after its other rows, so that a risk set is a prefix.
 * Under Efron's rule, a tied event's set is a weighted mean of two prefixes: with all of the tied events, and with none.
 */
export class RiskSets {
  readonly rows: Int32Array;
  readonly events: number;
  /** By event: how many rows are in the two sets, and the share of the second. */
  private readonly withTied: Int32Array;
  private readonly withoutTied: Int32Array;
  private readonly gone: Float64Array;
  private readonly running: Float64Array;

  /** `order` has the rows from the last time back. */
  constructor(time: Float64Array, status: Float64Array, cause: number, order: Int32Array, ties: Ties) {
    let events = 0;
    for (let row = 0; row < status.length; row++) events += Number(status[row] === cause);
    this.events = events;
    const rows = (this.rows = wholeZeros(order.length));
    this.withTied = wholeZeros(events);
    this.withoutTied = wholeZeros(events);
    this.gone = zeros(events);
    this.running = zeros(order.length + 1);
    for (let start = 0, end = 0, event = 0; start < order.length; start = end) {
      let others = start;
      for (; end < order.length && time[order[end]] === time[order[start]]; end++) {
        if (status[order[end]] !== cause) rows[others++] = order[end];
      }
      for (let at = start, place = others; place < end; at++) {
        if (status[order[at]] !== cause) continue;
        this.withTied[event] = end;
        this.withoutTied[event] = others;
        this.gone[event++] = ties === "efron" ? (place - others) / (end - others) : 0;
        rows[place++] = order[at];
      }
    }
  }

  /** For each event, the sum of the rows' values over its risk set. */
  sumAtRisk(values: Float64Array, into: Float64Array): void {
    const { withTied, withoutTied, gone, running } = this;
    running[0] = 0;
    for (let at = 0, total = 0; at < values.length; at++) running[at + 1] = total += values[at];
    for (let event = 0; event < gone.length; event++) {
      into[event] = (1 - gone[event]) * running[withTied[event]] + gone[event] * running[withoutTied[event]];
    }
  }

  /** For each row, its risk times the sum of the events' values while it is at risk. */
  sumWhileAtRisk(values: Float64Array, risks: Float64Array, into: Float64Array): void {
    const { withTied, withoutTied, gone, running } = this;
    running.fill(0);
    for (let event = 0; event < gone.length; event++) {
      running[withTied[event]] += (1 - gone[event]) * values[event];
      if (gone[event] > 0) running[withoutTied[event]] += gone[event] * values[event];
    }
    for (let at = risks.length - 1, total = 0; at >= 0; at--) into[at] = risks[at] * (total += running[at + 1]);
  }

  /**
   * The sum over events of weight × ss′, where s holds each group's total risk in the event's set. Each pair of rows
   * counts for as long as both are at risk, which makes the cost rows × groups, and not events × groups².
   */
  sumSquaresAtRisk(weights: Float64Array, risks: Float64Array, group: Int32Array, groups: number): Float64Array {
    const { withTied, withoutTied, gone } = this;
    const half = zeros(groups * groups);
    const totals = zeros(groups);
    const shares = zeros(risks.length);
    const addToRow = (row: number, factor: number): void => {
      for (let k = 0, at = row * groups; k < groups; k++, at++) half[at] += factor * totals[k];
    };
    this.sumWhileAtRisk(weights, risks, shares);

    // Those still at risk after the last event, often most of a trial, are in every set.
    const lasting = withoutTied[0];
    let weight = 0;
    for (let event = 0; event < weights.length; event++) weight += weights[event];
    for (let at = 0; at < lasting; at++) totals[group[at]] += risks[at];
    for (let j = 0; j < groups; j++) addToRow(j, (weight * totals[j]) / 2);
    for (let at = lasting; at < risks.length; at++) {
      totals[group[at]] += risks[at] / 2;
      addToRow(group[at], shares[at]);
      totals[group[at]] += risks[at] / 2;
    }

    // Under Efron's rule that summed (1 − g)aa′ + g bb′, for the two sets' totals a and b and the share g. The square of
    // the weighted mean is smaller, by g(1 − g)(a − b)(a − b)′.
    for (let event = 0; event < weights.length;) {
      const [from, to] = [withoutTied[event], withTied[event]];
      let spread = 0;
      for (let left = to - from; left > 0; left--, event++) spread += weights[event] * gone[event] * (1 - gone[event]);
      if (spread === 0) continue;
      totals.fill(0);
      for (let at = from; at < to; at++) totals[group[at]] += risks[at];
      for (let at = from; at < to; at++) addToRow(group[at], (-spread * risks[at]) / 2);
    }

    for (let j = 0; j < groups; j++) {
      for (let k = 0; k <= j; k++) half[k * groups + j] = half[j * groups + k] += half[k * groups + j];
    }
    return half;
  }
}
