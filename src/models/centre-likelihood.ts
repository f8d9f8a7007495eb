// Cox's partial likelihood with an effect for each centre, without a column for each.
import type { Ties } from "./cox.ts";
import type { Columns } from "../numerics/columns/arithmetic.ts";

export interface CentreData {
  readonly columns: Columns;
  readonly time: Float64Array;
  /** The rows, from the last time back. */
  readonly order: Int32Array;
  readonly centre: Int32Array;
  readonly centres: number;
  readonly ties: Ties;
}

/** Parameters are the centres' effects, then the columns' coefficients. Columns should be centred. */
export class CentreLikelihood {
  readonly size: number;
  /** These are as at the last `evaluate`. The information fills the lower triangle. */
  readonly score: Float64Array;
  readonly information: Float64Array;
  readonly risks: Float64Array;
  readonly martingales: Float64Array;
  private readonly jumps: Float64Array;

  constructor(
    private readonly data: CentreData,
    private readonly isEvent: Uint8Array,
  ) {
    this.size = data.centres + data.columns.length;
    this.score = new Float64Array(this.size);
    this.information = new Float64Array(this.size ** 2);
    [this.risks, this.martingales, this.jumps] = [0, 1, 2].map(() => new Float64Array(isEvent.length));
  }

  /** The log likelihood. The information costs far more than the rest, and is left as it was unless asked for. */
  evaluate(parameters: Float64Array, withInformation: boolean): number {
    const { isEvent, risks, martingales, jumps, size } = this;
    const { columns, time, order, centre, centres, ties } = this.data;
    const [atRisk, ofEvents, mean] = [0, 1, 2].map(() => new Float64Array(size));
    if (withInformation) this.information.fill(0);
    let logLikelihood = 0;
    let total = 0;
    jumps.fill(0);
    for (let start = 0, end = 0; start < order.length; start = end) {
      let events = 0;
      let eventRisk = 0;
      for (; end < order.length && time[order[end]] === time[order[start]]; end++) {
        const row = order[end];
        let predictor = parameters[centre[row]];
        for (let j = 0; j < columns.length; j++) predictor += parameters[centres + j] * columns[j][row];
        total += risks[row] = Math.exp(predictor);
        if (withInformation) this.addRow(atRisk, row, risks[row]);
        if (!isEvent[row]) continue;
        events++;
        eventRisk += risks[row];
        logLikelihood += predictor;
        if (withInformation) this.addRow(ofEvents, row, risks[row]);
      }
      // Under Efron's rule, those who have a tied event are only partly at risk for it.
      let spared = 0;
      for (let part = 0; part < events; part++) {
        const gone = ties === "efron" ? part / events : 0;
        const remaining = total - gone * eventRisk;
        logLikelihood -= Math.log(remaining);
        jumps[end - 1] += 1 / remaining;
        spared += gone / remaining;
        if (!withInformation) continue;
        for (let j = 0; j < size; j++) mean[j] = (atRisk[j] - gone * ofEvents[j]) / remaining;
        this.subtractSquare(mean);
      }
      if (withInformation && events > 0) ofEvents.fill(0);
      for (let at = start; at < end; at++) martingales[order[at]] = isEvent[order[at]] * spared;
    }
    this.score.fill(0);
    for (let at = order.length - 1, hazard = 0; at >= 0; at--) {
      const row = order[at];
      hazard += jumps[at];
      const expected = risks[row] * (hazard - martingales[row]);
      this.addRow(this.score, row, (martingales[row] = isEvent[row] - expected));
      if (withInformation) this.addRowSquare(row, expected);
    }
    return logLikelihood;
  }

  private addRow(sums: Float64Array, row: number, weight: number): void {
    const { columns, centre, centres } = this.data;
    sums[centre[row]] += weight;
    for (let j = 0; j < columns.length; j++) sums[centres + j] += weight * columns[j][row];
  }

  private addRowSquare(row: number, weight: number): void {
    const { information, size } = this;
    const { columns, centre, centres } = this.data;
    information[centre[row] * (size + 1)] += weight;
    for (let j = 0; j < columns.length; j++) {
      const at = (centres + j) * size;
      information[at + centre[row]] += weight * columns[j][row];
      for (let k = 0; k <= j; k++) information[at + centres + k] += weight * columns[j][row] * columns[k][row];
    }
  }

  private subtractSquare(vector: Float64Array): void {
    const { information, size } = this;
    for (let j = 0; j < size; j++) {
      const value = vector[j];
      for (let k = 0, at = j * size; k <= j; k++, at++) information[at] -= value * vector[k];
    }
  }
}
