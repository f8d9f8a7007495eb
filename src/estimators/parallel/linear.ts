import type { ClusterCells } from "../../models/cells.ts";
import { collapseCells } from "../../models/cells.ts";
import { fitLeastSquares } from "../../models/linear/least-squares.ts";
import { dot, solveCholesky } from "../../numerics/cholesky.ts";
import { FitError } from "../../study/errors.ts";
import type { Term } from "./method.ts";
import { treatmentColumn } from "./sample.ts";
import { treatmentContrast } from "./variances.ts";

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
 * Takes each stratum's means from every column but the intercept, which gives the fit with a coefficient for each
 * stratum. It returns what those coefficients would add to the leverage of a row in each stratum.
 */
function absorbStrata(values: Float64Array, y: Float64Array, size: Float64Array, strata: Int32Array): Float64Array {
  const [order, count] = [values.length / y.length, strata.reduce((most, stratum) => Math.max(most, stratum)) + 1];
  // The intercept's place in `totals` holds the outcome's.
  const [people, totals] = [new Float64Array(count), new Float64Array(count * order)];
  for (let cell = 0; cell < y.length; cell++) {
    people[strata[cell]] += size[cell];
    for (let k = 0; k < order; k++)
      totals[strata[cell] * order + k] += size[cell] * (k === 0 ? y[cell] : values[cell * order + k]);
  }
  for (let cell = 0; cell < y.length; cell++) {
    const [at, rows] = [strata[cell] * order, people[strata[cell]]];
    y[cell] -= totals[at] / rows;
    for (let k = 1; k < order; k++) values[cell * order + k] -= totals[at + k] / rows;
  }
  const everyone = people.reduce((total, rows) => total + rows);
  return people.map((rows) => 1 / rows - 1 / everyone);
}

/**
 * A contrast of the coefficients by least squares, with any `strata` of the cells as fixed effects. With `isWelch` each
 * arm has its own variance, on the degrees of freedom that the fit leaves it; with no covariates that is Welch's test.
 */
export function leastSquaresEffect(
  cells: ClusterCells,
  isWelch: boolean,
  strata?: Int32Array,
  contrast = treatmentContrast(cells),
): Term {
  const { size, squares, means, order } = cells;
  const rows = cells.starts[cells.count];
  const [values, y] = [new Float64Array(rows * order), new Float64Array(rows)];
  for (let cell = 0; cell < rows; cell++) {
    for (let k = 0; k < order; k++) values[cell * order + k] = means[cell * (order + 1) + k];
    y[cell] = means[cell * (order + 1) + order] - means[order];
  }
  const leverages = strata && absorbStrata(values, y, size, strata);
  const { coefficients, factor } = fitLeastSquares({ rows, columns: order, values }, y, size);
  const arms = [0, 1].map(() => ({ squares: 0, df: 0, weight: 0 }));
  const solved = new Float64Array(order);
  for (let cell = 0, at = 0; cell < rows; cell++, at += order) {
    for (let k = 0; k < order; k++) solved[k] = values[at + k];
    solveCholesky(factor, order, solved);
    const arm = arms[isWelch ? means[cell * (order + 1) + treatmentColumn] : 0];
    arm.squares += squares[cell] + size[cell] * (y[cell] - dot(coefficients, values, at)) ** 2;
    arm.df += size[cell] * (1 - dot(solved, values, at) - (leverages ? leverages[strata[cell]] : 0));
    arm.weight += size[cell] * dot(contrast, solved) ** 2;
  }
  const estimate = dot(contrast, coefficients);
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
