// One arm's survival to the landmark: its working models, and the correction for those who were lost.
import {
  cumulativeHazardAt,
  stepsTaken,
  survivalByGroup,
  type GroupSurvival,
} from "../../models/survival/kaplan-meier.ts";
import { predictHazards, predictorAt, predictorsOf, relativeRisk, type Hazards } from "../../models/glm/predictions.ts";
import type { Rows } from "../../models/rows.ts";
import { exponentials } from "../../numerics/columns/arithmetic.ts";
import { zeros } from "../../numerics/columns/zeros.ts";
import { exp } from "../../numerics/exp.ts";
import { checkWork } from "../landmark.ts";
import type { Sample, SampleOptions } from "./sample.ts";

/** The series of exp(x) is cut at this many terms, and used up to this x: a relative error under 1e-10. */
const [terms, seriesReach] = [14, 1.2];

export class ArmSurvival {
  /** S(t | L) for every row. */
  readonly survival: Float64Array;
  private readonly risks: Float64Array;
  private readonly death: Hazards;
  private readonly loss: Hazards;
  /** The baseline cumulative hazards at the landmark, and that of death at each time of a loss. */
  private readonly deathTotal: number;
  private readonly lossTotal: number;
  private readonly deathAtLoss: number[] = [];
  /** These two are used when the hazard of loss does not depend on covariates. */
  private readonly commonWeight: number;
  private readonly series: Float64Array | undefined;

  constructor(
    private readonly sample: Sample,
    rows: Rows,
    { ties, censoringModel }: SampleOptions,
  ) {
    const { covariates, time, died, lost, landmark } = sample;
    this.death = predictHazards(covariates, time, died, rows, ties);
    this.loss = predictHazards(censoringModel === "cox" ? covariates : [], time, lost, rows, ties);
    this.deathTotal = cumulativeHazardAt(this.death, landmark);
    this.lossTotal = cumulativeHazardAt(this.loss, landmark);
    this.risks = exponentials(predictorsOf(this.death, covariates, time.length));
    this.survival = exponentials(this.risks, -this.deathTotal);
    this.commonWeight = exp(this.lossTotal);
    for (let step = 0; step < this.loss.times.length; step++) {
      this.deathAtLoss.push(cumulativeHazardAt(this.death, this.loss.times[step]));
    }
    if (this.loss.slopes.length === 0) this.series = this.runningSeries();
    else checkWork(rows.length, this.loss.times.length);
  }

  /** What a row of this arm adds to its own `survival`, before it is weighted for its chance of the arm. */
  residual(row: number): number {
    return this.weight(row) + this.correction(row) - this.survival[row];
  }

  /** V / K(t | L). */
  weight(row: number): number {
    const alive = this.sample.alive[row];
    if (this.series) return alive * this.commonWeight;
    return alive && exp(this.lossTotal * this.lossRisk(row));
  }

  /** J: the sum over times of loss r of S(t | L) / S(r | L) × {dN(r) − dΛ(r | L)} / K(r− | L). */
  private correction(row: number): number {
    const { loss, series, deathTotal, deathAtLoss } = this;
    const time = this.sample.time[row];
    const risk = this.risks[row];
    const lossRisk = series ? 1 : this.lossRisk(row);
    const steps = this.sample.alive[row] ? loss.times.length : stepsTaken(loss.times, time);
    let expected = 0;
    if (series && deathTotal * risk <= seriesReach) {
      const x = deathTotal * risk;
      for (let power = terms - 1; power >= 0; power--) expected = expected * x + series[steps * terms + power];
      expected *= this.survival[row];
    } else {
      for (let step = 0, before = 0; step < steps; before = loss.cumulativeHazard[step++]) {
        const jump = (loss.cumulativeHazard[step] - before) * lossRisk;
        // One exponential for both ratios, since S(t) and S(r) can each underflow.
        expected += jump * exp(before * lossRisk - (deathTotal - deathAtLoss[step]) * risk);
      }
    }
    if (!this.sample.lost[row]) return -expected;
    const ahead = deathTotal - cumulativeHazardAt(this.death, time);
    return exp(cumulativeHazardAt(loss, time, "before") * lossRisk - ahead * risk) - expected;
  }

  private lossRisk(row: number): number {
    return relativeRisk(predictorAt(this.loss, this.sample.covariates, row));
  }

  /**
   * Where loss is the same for all, a participant enters the sum only through 1 / S(r | L), a power series in their
   * cumulative hazard. Its coefficients are summed over the times once, which makes the cost linear.
   */
  private runningSeries(): Float64Array {
    const { cumulativeHazard } = this.loss;
    const series = zeros((cumulativeHazard.length + 1) * terms);
    for (let step = 0, before = 0; step < cumulativeHazard.length; before = cumulativeHazard[step++]) {
      const share = this.deathTotal > 0 ? this.deathAtLoss[step] / this.deathTotal : 0;
      let term = (cumulativeHazard[step] - before) * exp(before);
      for (let power = 0; power < terms; term *= share / ++power) {
        series[(step + 1) * terms + power] = series[step * terms + power] + term;
      }
    }
    return series;
  }
}

/** Kaplan and Meier's estimate at the landmark in each arm, with Greenwood's variance. */
export const unadjustedSurvival = ({ time, died, arm, landmark }: Sample): GroupSurvival =>
  survivalByGroup(time, died, arm, 2, landmark);
