// Without covariates: a Kaplan-Meier curve for each pairing of arm and treatment received.
import { survivalByGroup } from "../../models/survival/kaplan-meier.ts";
import { rowsWhere, type Rows } from "../../models/rows.ts";
import { combine } from "../../numerics/columns/arithmetic.ts";
import { endsEarly } from "../follow-up.ts";
import { ratioOf, type Terms } from "./ratio.ts";
import type { Sample } from "./sample.ts";

/** Each row's cell: twice its arm, plus its treatment received. */
const cellsOf = ({ instrument, received }: Sample): Float64Array => combine([instrument, received], [2, 1]);

export function hasShortCell(sample: Sample, landmark: number): boolean {
  const cells = cellsOf(sample);
  const rowsOf = (cell: number): Rows => rowsWhere(cells.length, (row) => cells[row] === cell);
  return [0, 1, 2, 3].some((cell) => endsEarly(sample.time, sample.status, rowsOf(cell), landmark));
}

/** The squares of a curve's influence values sum to Greenwood's variance, so no pass over participants is needed. */
export function byCells(sample: Sample, times: readonly number[]): Terms[] {
  const { time, status } = sample;
  const cells = cellsOf(sample);
  const correction = time.length / (time.length - 1);
  return times.map((at) => {
    const { sizes, survival, variance } = survivalByGroup(time, status, cells, 4, at);
    const spread = { itt: 0, between: 0, compliance: 0 };
    const [control, treated] = [0, 2].map((untreated) => {
      const size = sizes[untreated] + sizes[untreated + 1];
      const share = sizes[untreated + 1] / size;
      const gap = survival[untreated + 1] - survival[untreated];
      const shareVariance = (share * (1 - share)) / size;
      const within = share ** 2 * variance[untreated + 1] + (1 - share) ** 2 * variance[untreated];
      spread.itt += correction * (within + gap ** 2 * shareVariance);
      spread.between += correction * gap * shareVariance;
      spread.compliance += correction * shareVariance;
      return { share, alive: survival[untreated] + share * gap };
    });
    return ratioOf(treated.alive - control.alive, treated.share - control.share, spread);
  });
}
