import type { ClusterCells } from "../../models/cells.ts";
import { collapseCells } from "../../models/cells.ts";
import { fitLeastSquares } from "../../models/linear/least-squares.ts";
import { dot, solveCholesky } from "../../numerics/cholesky.ts";
import { FitError } from "../../study/errors.ts";
import type { Term } from "./method.ts";
import { treatmentColumn } from "./sample.ts";

/** The clusters' means as single observations. With an exposure, the outcome becomes a rate. */
export function toClusterMeans(cells: ClusterCells, into: ClusterCells): void {
  collapseCells(cells, into);
  const { count, size, squares, means, exposure, order } = into;
  size.fill(1);
  squares.fill(0);
  for (let cluster = 0; exposure && cluster < count; cluster++) {
    means[cluster * (order + 1) + order] /= exposure[cluster];
    exposure[cluster] = 1;
  }
}

/**
 * The treatment effect by least squares. With `isWelch` each arm has its own variance, on the degrees of freedom that
 * the fit leaves it; with no covariates that is Welch's test.
 */
export function leastSquaresEffect(cells: ClusterCells, isWelch: boolean): Term {
  const { size, squares, means, order } = cells;
  const rows = cells.starts[cells.count];
  const [values, y] = [new Float64Array(rows * order), new Float64Array(rows)];
  for (let cell = 0; cell < rows; cell++) {
    for (let k = 0; k < order; k++) values[cell * order + k] = means[cell * (order + 1) + k];
    y[cell] = means[cell * (order + 1) + order] - means[order];
  }
  const { coefficients, factor } = fitLeastSquares({ rows, columns: order, values }, y, size);
  const arms = [0, 1].map(() => ({ squares: 0, df: 0, weight: 0 }));
  const solved = new Float64Array(order);
  for (let cell = 0, at = 0; cell < rows; cell++, at += order) {
    for (let k = 0; k < order; k++) solved[k] = values[at + k];
    solveCholesky(factor, order, solved);
    const arm = arms[isWelch ? values[at + treatmentColumn] : 0];
    arm.squares += squares[cell] + size[cell] * (y[cell] - dot(coefficients, values, at)) ** 2;
    arm.df += size[cell] * (1 - dot(solved, values, at));
    arm.weight += size[cell] * solved[treatmentColumn] ** 2;
  }
  const estimate = coefficients[treatmentColumn];
  if (!(arms[0].df > 1e-6 && (!isWelch || arms[1].df > 1e-6)))
    throw new FitError("Too few observations are left to estimate a variance.");
  const [control, treated] = arms.map((arm) => (arm.weight * arm.squares) / arm.df);
  if (!isWelch) return { estimate, se: Math.sqrt(control), df: Math.round(arms[0].df) };
  const share = control / (control + treated) || 0;
  return {
    estimate,
    se: Math.sqrt(control + treated),
    df: 1 / (share ** 2 / arms[0].df + (1 - share) ** 2 / arms[1].df),
  };
}
