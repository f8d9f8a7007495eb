// Each arm's risk from clusters of yes-or-no outcomes, weighted by the ICC that the analysis of variance gives.
import type { ClusterCells } from "../../models/cells.ts";
import type { ByArm } from "../../models/glm/restricted-risks.ts";
import { armTotals } from "./sample.ts";

/** With no covariates each cluster is one cell of three variables. */
const armOf = ({ means }: ClusterCells, index: number): number => means[3 * index + 1];
export const riskOf = ({ means }: ClusterCells, index: number): number => means[3 * index + 2];

export function anovaIcc(cells: ClusterCells): number {
  const { count, size, squares } = cells;
  const { rows, means } = armTotals(cells);
  let [between, within, sizes] = [0, 0, 0];
  for (let index = 0; index < count; index++) {
    between += size[index] * (riskOf(cells, index) - means[armOf(cells, index)]) ** 2;
    within += squares[index];
    sizes += size[index] ** 2 / rows[armOf(cells, index)];
  }
  const total = rows[0] + rows[1];
  if (total === count) return 0;
  const [msb, mse, typical] = [between / (count - 2), within / (total - count), (total - sizes) / (count - 2)];
  return msb > mse ? (msb - mse) / (msb + (typical - 1) * mse) : 0;
}

/** The number of independent people that a cluster is worth. */
export const worthOf = ({ size }: ClusterCells, index: number, icc: number): number =>
  size[index] / (1 + (size[index] - 1) * icc);

export function sumByArm(cells: ClusterCells, term: (index: number, arm: number) => number): ByArm {
  const totals: [number, number] = [0, 0];
  for (let index = 0; index < cells.count; index++) totals[armOf(cells, index)] += term(index, armOf(cells, index));
  return totals;
}

export function weightedRisks(cells: ClusterCells, icc: number): { weights: ByArm; risks: ByArm } {
  const weights = sumByArm(cells, (index) => worthOf(cells, index, icc));
  const events = sumByArm(cells, (index) => worthOf(cells, index, icc) * riskOf(cells, index));
  return { weights, risks: [events[0] / weights[0], events[1] / weights[1]] };
}
