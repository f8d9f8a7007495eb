// Without covariates: a Kaplan-Meier curve for each pairing of arm and treatment received.
import { greenwoodAt, kaplanMeier, survivalAt } from "../../models/kaplan-meier.ts";
import { gather, type Rows } from "../../models/predictions.ts";
import { ratioOf, type Terms } from "./ratio.ts";
import type { Sample } from "./sample.ts";

/** By arm, and then by treatment received. */
export const cellsOf = ({ received }: Sample, arms: readonly Rows[]): Rows[][] =>
  arms.map((rows) => [rows.filter((row) => received[row] === 0), rows.filter((row) => received[row] === 1)]);

/** The squares of a curve's influence values sum to Greenwood's variance, so no pass over participants is needed. */
export function byCells(sample: Sample, arms: readonly Rows[], times: readonly number[]): Terms[] {
  const { time, status } = sample;
  const curves = cellsOf(sample, arms).map((cells) => ({
    share: cells[1].length / (cells[0].length + cells[1].length),
    byTreatment: cells.map((rows) => kaplanMeier(gather(time, rows), gather(status, rows))),
  }));
  const correction = time.length / (time.length - 1);
  return times.map((at) => {
    const spread = { itt: 0, between: 0, compliance: 0 };
    const [control, treated] = curves.map(({ share, byTreatment: [without, withTreatment] }, arm) => {
      const gap = survivalAt(withTreatment, at) - survivalAt(without, at);
      const shareVariance = (share * (1 - share)) / arms[arm].length;
      const within = share ** 2 * greenwoodAt(withTreatment, at) + (1 - share) ** 2 * greenwoodAt(without, at);
      spread.itt += correction * (within + gap ** 2 * shareVariance);
      spread.between += correction * gap * shareVariance;
      spread.compliance += correction * shareVariance;
      return survivalAt(without, at) + share * gap;
    });
    return ratioOf(treated - control, curves[1].share - curves[0].share, spread);
  });
}
