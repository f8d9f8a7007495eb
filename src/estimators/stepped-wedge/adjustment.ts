// Covariates and strata in a regression on cells: which of their columns stay, and what they cost.
import { addCrossProducts } from "../../models/cells.ts";
import { eliminate } from "../../numerics/elimination.ts";
import { FitError, show } from "../../study/errors.ts";
import { listed } from "../../study/format.ts";
import type { Warning } from "../../study/results.ts";
import { withCovariates, type CellGrid, type GridColumns } from "./data.ts";
import type { Regression } from "./regression.ts";

/** A fit to the cells' means has all that the rows say only if no covariate varies within a cell. */
export function checkCellLevel({ width, size, means, scatter }: CellGrid, { covariates = [] }: GridColumns): void {
  covariates.forEach((name, a) => {
    if (
      size.every((people, at) => scatter[(at * width + a) * width + a] <= 1e-20 * people * means[at * width + a] ** 2)
    )
      return;
    throw new FitError(
      `The covariate ${show(name)} varies within a cluster and period, and this method fits their means. Leave it out, or use the linear mixed model or ANCOVA.`,
    );
  });
}

/** A correction that leaves out each cluster in turn would leave such a stratum empty. */
export function checkNoLoneStratum({ loneStratum }: CellGrid): void {
  if (loneStratum === undefined) return;
  throw new FitError(
    `Stratum ${show(loneStratum)} has only one cluster, so no correction for few clusters can be made. Merge it with another.`,
  );
}

function isClusterLevel({ clusters, periods, width, size, means }: CellGrid, covariate: number): boolean {
  for (let cluster = 0; cluster < clusters; cluster++) {
    let first = NaN;
    for (let at = cluster * periods; at < (cluster + 1) * periods; at++) {
      if (size[at] === 0) continue;
      const value = means[at * width + covariate];
      if (Number.isNaN(first)) first = value;
      else if (Math.abs(value - first) > 1e-10 * Math.abs(first)) return false;
    }
  }
  return true;
}

/** For each of the model's last `covariates` columns, whether the columns before it leave it anything to explain. */
function areIndependent({ cells }: Regression, covariates: number): boolean[] {
  const { count, starts, means, scatter, order } = cells;
  const width = order + 1;
  const products = new Float64Array(width * width);
  addCrossProducts(means, starts[count], width, products);
  for (let at = 0; at < count * products.length; at++) products[at % products.length] += scatter[at];
  eliminate(products, width, order);
  return Array.from({ length: covariates }, (_, a) => products[(order - covariates + a) * (width + 1)] > 0);
}

export interface Adjustment {
  /** Less the columns that were dropped. */
  readonly grid: CellGrid;
  /** One degree of freedom for each column that is constant within every cluster. */
  readonly spent: number;
  readonly warnings: Warning[];
}

/** Fills the regression. The grid's first `exempt` covariates are never dropped, and cost nothing. */
export function fillAdjusted(regression: Regression, whole: CellGrid, options: GridColumns, exempt = 0): Adjustment {
  regression.fill(whole);
  if (whole.width - 1 === exempt) return { grid: whole, spent: 0, warnings: [] };
  const isKept = areIndependent(regression, whole.width - 1).map((isFree, a) => isFree || a < exempt);
  const kept = isKept.flatMap((isIn, a) => (isIn ? a : []));
  const grid = withCovariates(whole, kept);
  if (grid !== whole) regression.fill(grid);
  const names = (options.covariates ?? []).filter((_, a) => !isKept[a]).map(show);
  const message = `Left out ${listed(names)}, which the periods, the treatment and earlier covariates determine.`;
  return {
    grid,
    spent: kept.filter((a) => a >= exempt && isClusterLevel(whole, a)).length,
    warnings: names.length > 0 ? [{ code: "covariate-dropped", message, key: "covariates" }] : [],
  };
}
