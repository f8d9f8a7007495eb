// Cox's partial likelihood with an effect for each centre, without a column for each.
import { exponentials, filled, innerProduct, times, type Columns } from "../../numerics/columns/arithmetic.ts";
import { wholeZeros, zeros } from "../../numerics/columns/zeros.ts";
import type { Ties } from "./cox.ts";
import { RiskSets } from "./risk-sets.ts";

export interface CentreData {
  /** They should be centred. */
  readonly columns: Columns;
  readonly time: Float64Array;
  readonly status: Float64Array;
  /** The rows, from the last time back. */
  readonly order: Int32Array;
  readonly centre: Int32Array;
  readonly centres: number;
  readonly ties: Ties;
}

/**
 * One cause's likelihood. Its parameters are the centres' effects and then the columns' coefficients. They start at 0,
 * and `proposeStep` and `move` change them.
 */
export class CentreLikelihood {
  readonly size: number;
  readonly centres: number;
  readonly parameters: Float64Array;
  /** These two are as at the last `findScore`. The second is the events that the model expects in each centre. */
  readonly score: Float64Array;
  readonly expected: Float64Array;
  /** The information's row for each coefficient, as at the last `findCoefficientInformation`. */
  readonly coefficientInformation: readonly Float64Array[];
  private readonly sets: RiskSets;
  /** The rest is in the order of `sets`, by row or by event. */
  private readonly centre: Int32Array;
  private readonly columns: Columns;
  private readonly observed: Float64Array;
  private readonly risks: Float64Array;
  private readonly hazards: Float64Array;
  private readonly byRow: Float64Array;
  private readonly jumps: Float64Array;
  private readonly byEvent: Float64Array;
  private readonly step: Float64Array;

  constructor({ columns, time, status, order, centre, centres, ties }: CentreData, cause: number) {
    const size = (this.size = centres + columns.length);
    const { rows, events } = (this.sets = new RiskSets(time, status, cause, order, ties));
    this.centres = centres;
    this.parameters = zeros(size);
    this.score = zeros(size);
    this.step = zeros(size);
    this.observed = zeros(size);
    this.expected = zeros(centres);
    this.coefficientInformation = columns.map(() => zeros(size));
    this.risks = filled(zeros(rows.length), 1);
    this.hazards = zeros(rows.length);
    this.byRow = zeros(rows.length);
    this.jumps = zeros(events);
    this.byEvent = zeros(events);
    this.centre = wholeZeros(rows.length);
    for (let at = 0; at < rows.length; at++) {
      this.centre[at] = centre[rows[at]];
      this.byRow[at] = Number(status[rows[at]] === cause);
    }
    this.columns = columns.map((column) => {
      const sorted = zeros(rows.length);
      for (let at = 0; at < rows.length; at++) sorted[at] = column[rows[at]];
      return sorted;
    });
    this.sumByParameter(this.byRow, this.observed);
  }

  /** Sets the step to these parameters, and gives the range of its changes to the log hazards. */
  proposeStep(target: Float64Array): number {
    const { byRow: changes, parameters, step } = this;
    for (let j = 0; j < step.length; j++) step[j] = target[j] - parameters[j];
    this.predict(step, changes);
    let least = changes[0];
    let most = least;
    for (let at = 1; at < changes.length; at++) {
      if (changes[at] < least) least = changes[at];
      if (changes[at] > most) most = changes[at];
    }
    return most - least;
  }

  /** Takes a share of the step that was just proposed. */
  move(share: number): void {
    const { byRow: changes, risks, parameters, step } = this;
    for (let j = 0; j < step.length; j++) parameters[j] += share * step[j];
    times(risks, exponentials(changes, share, changes), risks);
  }

  findScore(): void {
    const { sets, risks, jumps, hazards, score, observed, expected } = this;
    sets.sumAtRisk(risks, jumps);
    for (let event = 0; event < jumps.length; event++) jumps[event] = 1 / jumps[event];
    sets.sumWhileAtRisk(jumps, risks, hazards);
    this.sumByParameter(hazards, score);
    for (let j = 0; j < expected.length; j++) expected[j] = score[j];
    for (let j = 0; j < score.length; j++) score[j] = observed[j] - score[j];
  }

  /** Call `findScore` before this or the next two. */
  findCoefficientInformation(): void {
    for (let j = 0; j < this.columns.length; j++) this.informationWith(this.columns[j], this.coefficientInformation[j]);
  }

  informationTimes(vector: Float64Array, into: Float64Array): void {
    this.informationWith(this.predict(vector, zeros(this.risks.length)), into);
  }

  /** The information among the centres' effects, as a square matrix. */
  centreInformation(): Float64Array {
    const { sets, risks, jumps, byEvent, centre, centres, expected } = this;
    for (let event = 0; event < jumps.length; event++) byEvent[event] = -jumps[event] * jumps[event];
    const information = sets.sumSquaresAtRisk(byEvent, risks, centre, centres);
    for (let j = 0; j < centres; j++) information[j * (centres + 1)] += expected[j];
    return information;
  }

  /** The information between each parameter and the coefficient that this column would have. */
  private informationWith(column: Float64Array, into: Float64Array): void {
    const { sets, risks, jumps, hazards, byRow, byEvent } = this;
    sets.sumAtRisk(times(risks, column, byRow), byEvent);
    for (let event = 0; event < jumps.length; event++) byEvent[event] *= jumps[event] * jumps[event];
    sets.sumWhileAtRisk(byEvent, risks, byRow);
    for (let at = 0; at < risks.length; at++) byRow[at] = hazards[at] * column[at] - byRow[at];
    this.sumByParameter(byRow, into);
  }

  private predict(parameters: Float64Array, into: Float64Array): Float64Array {
    const { centre, centres, columns } = this;
    for (let at = 0; at < into.length; at++) into[at] = parameters[centre[at]];
    for (let j = 0; j < columns.length; j++) {
      const column = columns[j];
      const slope = parameters[centres + j];
      for (let at = 0; at < into.length; at++) into[at] += slope * column[at];
    }
    return into;
  }

  /** The sum of some values in each centre, and then of their products with each column. */
  private sumByParameter(values: Float64Array, sums: Float64Array): void {
    const { centre, centres, columns } = this;
    sums.fill(0);
    for (let at = 0; at < values.length; at++) sums[centre[at]] += values[at];
    for (let j = 0; j < columns.length; j++) sums[centres + j] = innerProduct(columns[j], values);
  }
}
