// The highly adaptive lasso, undersmoothed as in section 3.4 of Sun et al. (2024).
import { LogisticLasso, sumOver, type Indicator } from "../../models/linear/lasso.ts";
import type { Columns } from "../../numerics/columns/arithmetic.ts";

const knots = 20;
const folds = 5;
const pathLength = 40;
const penaltyRatio = 0.88;

/** Each pair of covariates adds up to 400 columns. */
export const mostLassoCovariates = 6;

/** I(z ≥ knot) for each covariate, and the products of two covariates' indicators. */
function indicatorBasis(x: Columns): Indicator[] {
  const singles = x.map((column) => {
    const sorted = column.toSorted();
    const cuts = Array.from({ length: knots }, (_, k) => sorted[Math.floor(((k + 1) * sorted.length) / (knots + 1))]);
    const rows = Int32Array.from(column.keys());
    // A rare 1 of a yes-or-no covariate lies above every quantile.
    const above = [...new Set(cuts)].filter((cut) => cut > sorted[0]);
    if (above.length === 0) above.push(...sorted.filter((value) => value > sorted[0]).slice(0, 1));
    return above.map((cut) => ({ column, cut, rows: rows.filter((row) => column[row] >= cut) }));
  });
  const products = singles.flatMap((firsts, j) =>
    singles
      .slice(0, j)
      .flat()
      .flatMap(({ column, cut }) => firsts.map(({ rows }) => rows.filter((row) => column[row] >= cut))),
  );
  return [...singles.flat().map(({ rows }) => rows), ...products.filter((rows) => rows.length > 0)];
}

export interface AdaptiveFit {
  readonly chances: Float64Array;
  readonly terms: number;
  readonly penalty: number;
  readonly crossValidatedPenalty: number;
}

const leastOf = (values: Float64Array, from = 0): number => values.indexOf(Math.min(...values.subarray(from)), from);

/** `person` numbers each row's person, whose rows share a fold. The fit keeps fewer than √`persons` terms. */
export function adaptiveLasso(x: Columns, y: Float64Array, person: Float64Array, persons: number): AdaptiveFit {
  const basis = indicatorBasis(x);
  const whole = new LogisticLasso(basis, y);
  const path = [{ penalty: whole.largestPenalty, active: whole.active, chances: whole.chances.slice() }];
  while (path.length < pathLength && whole.largestPenalty > 1e-10) {
    const penalty = whole.largestPenalty * penaltyRatio ** path.length;
    const { active, chances } = whole.fit(penalty);
    if (active.length >= Math.sqrt(persons)) break;
    path.push({ penalty, active, chances: chances.slice() });
  }

  const deviances = new Float64Array(path.length);
  const heldOut: { step: number; residuals: Float64Array; norm: number }[] = [];
  for (let fold = 0; fold < folds && path.length > 1; fold++) {
    const isTrained = person.map((who) => Number(who % folds !== fold));
    // A fold that holds every event leaves nothing to train on.
    if (![0, 1].every((outcome) => y.some((value, row) => value === outcome && isTrained[row] === 1))) continue;
    const lasso = new LogisticLasso(basis, y, isTrained);
    path.forEach(({ penalty }, step) => {
      const { chances, coefficients, intercept } = lasso.fit(penalty);
      const residuals = new Float64Array(y.length);
      for (let row = 0; row < y.length; row++) {
        if (isTrained[row] === 1) continue;
        deviances[step] -= Math.log(y[row] === 1 ? chances[row] : 1 - chances[row]);
        residuals[row] = (y[row] - chances[row]) / chances[row];
      }
      heldOut.push({
        step,
        residuals,
        norm: coefficients.reduce((sum, value) => sum + Math.abs(value), Math.abs(intercept)),
      });
    });
  }

  // One set of terms is scored all along the path, or a fit would score worse merely for having more of them.
  const validated = leastOf(deviances);
  const { active: scored } = path[path[validated].active.length > 0 ? validated : path.length - 1];
  const criteria = new Float64Array(path.length);
  for (const { step, residuals, norm } of heldOut) {
    for (const column of scored) criteria[step] += Math.abs(sumOver(basis[column], residuals)) / Math.max(norm, 1e-12);
  }
  const { chances, active, penalty } = path[leastOf(criteria, validated)];
  return { chances, terms: active.length, penalty, crossValidatedPenalty: path[validated].penalty };
}
