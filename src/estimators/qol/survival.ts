// One arm's survival to the landmark: its working models, and the correction for those who were lost.
import { greenwoodAt, kaplanMeier, stepsTaken, survivalAt, type Limit } from "../../models/kaplan-meier.ts";
import {
  gather,
  predictHazards,
  predictorAt,
  relativeRisk,
  type Hazards,
  type Rows,
} from "../../models/predictions.ts";
import { checkWork } from "../landmark.ts";
import type { Sample, SampleOptions } from "./sample.ts";

const hazardAt = ({ times, cumulativeHazard }: Hazards, time: number, limit?: Limit): number => {
  const steps = stepsTaken(times, time, limit);
  return steps === 0 ? 0 : cumulativeHazard[steps - 1];
};

/** The series of exp(x) is cut at this many terms, and used up to this x: a relative error under 1e-10. */
const [terms, seriesReach] = [14, 1.2];

export class ArmSurvival {
  private readonly death: Hazards;
  private readonly loss: Hazards;
  /** The baseline cumulative hazards at the landmark, and that of death at each time of a loss. */
  private readonly deathTotal: number;
  private readonly lossTotal: number;
  private readonly deathAtLoss: number[] = [];
  /** These two serve where loss is the same for all. */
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
    this.deathTotal = hazardAt(this.death, landmark);
    this.lossTotal = hazardAt(this.loss, landmark);
    this.commonWeight = Math.exp(this.lossTotal);
    for (let step = 0; step < this.loss.times.length; step++) {
      this.deathAtLoss.push(hazardAt(this.death, this.loss.times[step]));
    }
    if (this.loss.slopes.length === 0) this.series = this.runningSeries();
    else checkWork(rows.length, this.loss.times.length);
  }

  riskOf(row: number): number {
    return relativeRisk(predictorAt(this.death, this.sample.covariates, row));
  }

  /** S(t | L). */
  survival(risk: number): number {
    return Math.exp(-this.deathTotal * risk);
  }

  /** V / K(t | L). */
  weight(row: number): number {
    if (!this.sample.alive[row]) return 0;
    return this.series ? this.commonWeight : Math.exp(this.lossTotal * this.lossRisk(row));
  }

  /** J: the sum over times of loss r of S(t | L) / S(r | L) × {dN(r) − dΛ(r | L)} / K(r− | L). */
  correction(row: number, risk: number, survival: number): number {
    const { loss, series, deathTotal, deathAtLoss } = this;
    const time = this.sample.time[row];
    const lossRisk = series ? 1 : this.lossRisk(row);
    const steps = this.sample.alive[row] ? loss.times.length : stepsTaken(loss.times, time);
    let expected = 0;
    if (series && deathTotal * risk <= seriesReach) {
      const x = deathTotal * risk;
      for (let power = terms - 1; power >= 0; power--) expected = expected * x + series[steps * terms + power];
      expected *= survival;
    } else {
      for (let step = 0, before = 0; step < steps; before = loss.cumulativeHazard[step++]) {
        const jump = (loss.cumulativeHazard[step] - before) * lossRisk;
        // One exponential for both ratios, since S(t) and S(r) can each underflow.
        expected += jump * Math.exp(before * lossRisk - (deathTotal - deathAtLoss[step]) * risk);
      }
    }
    if (!this.sample.lost[row]) return -expected;
    const ahead = deathTotal - hazardAt(this.death, time);
    return Math.exp(hazardAt(loss, time, "before") * lossRisk - ahead * risk) - expected;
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
    const series = new Float64Array((cumulativeHazard.length + 1) * terms);
    for (let step = 0, before = 0; step < cumulativeHazard.length; before = cumulativeHazard[step++]) {
      const share = this.deathTotal > 0 ? this.deathAtLoss[step] / this.deathTotal : 0;
      let term = (cumulativeHazard[step] - before) * Math.exp(before);
      for (let power = 0; power < terms; term *= share / ++power) {
        series[(step + 1) * terms + power] = series[step * terms + power] + term;
      }
    }
    return series;
  }
}

/** Kaplan and Meier's estimate at the landmark, with Greenwood's variance. */
export function unadjustedSurvival({ time, died, landmark }: Sample, rows: Rows): [estimate: number, variance: number] {
  const curve = kaplanMeier(gather(time, rows), gather(died, rows));
  return [survivalAt(curve, landmark), greenwoodAt(curve, landmark)];
}
