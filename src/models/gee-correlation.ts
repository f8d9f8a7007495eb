// Li et al.'s (2022) correlations for a GEE on cluster-period means: least squares on products of residuals.
import { findRoot } from "../numerics/roots.ts";
import type { Gee } from "./gee.ts";
import type { CellCorrelation } from "./mixed.ts";

export interface CellProductOptions {
  readonly correlation: CellCorrelation | "independence";
  /** Whether the first residual of each product is corrected for its cluster's leverage. */
  readonly isAdjusted: boolean;
  /** Whether the variance within cells is estimated, as for counts, or follows from the ICC, as for a binary outcome. */
  readonly hasDispersion: boolean;
}

/** The sums of squares within cells over the variance function, for each of their degrees of freedom. */
function dispersion({ cells: { count, starts, size, squares }, variances }: Gee): number | undefined {
  let [total, df] = [0, 0];
  for (let cell = 0; cell < starts[count]; cell++) {
    total += squares[cell] / variances[cell];
    df += size[cell] - 1;
  }
  return df > 0 ? total / df : undefined;
}

function polynomial(terms: Float64Array, x: number): number {
  let total = 0;
  for (let power = terms.length - 1; power >= 0; power--) total = total * x + terms[power];
  return total;
}

function derivative(terms: Float64Array, x: number): number {
  let total = 0;
  for (let power = terms.length - 1; power > 0; power--) total = total * x + power * terms[power];
  return total;
}

/** The r from 0 to 1 that maximises above(r)²/below(r²). A root of the slope is far more exact than a search. */
function bestDecay(above: Float64Array, below: Float64Array): number {
  const explained = (r: number): number => polynomial(above, r) ** 2 / polynomial(below, r * r);
  const slope = (r: number): number =>
    derivative(above, r) * polynomial(below, r * r) - r * polynomial(above, r) * derivative(below, r * r);
  let best = 1;
  for (let step = 0; step < 20; step++) {
    const [from, to] = [step / 20, (step + 1) / 20];
    const candidate = slope(from) * slope(to) < 0 ? findRoot(slope, from, to) : from;
    if (explained(candidate) > explained(best)) best = candidate;
  }
  return best;
}

/** What `Gee.fit` takes to estimate its working covariance. */
export function cellProducts({ correlation, isAdjusted, hasDispersion }: CellProductOptions): (gee: Gee) => void {
  // The numerators and denominators of the least squares, by lag. Without decay, 1 stands for every lag above 0.
  let [above, below] = [new Float64Array(2), new Float64Array(2)];
  return (gee) => {
    const { working, variances, standardised, sandwich } = gee;
    const { count, starts, size, time, order } = gee.cells;
    const within = hasDispersion ? dispersion(gee) : undefined;
    working.within = hasDispersion ? (within ?? 1) : 1;
    if (correlation === "independence") return;
    if (isAdjusted) sandwich.update("md", "leverage-adjusted");
    const isDecay = correlation === "decay";
    for (let cluster = 0; isDecay && cluster < count; cluster++) {
      const lags = time[starts[cluster + 1] - 1] - time[starts[cluster]] + 1;
      if (above.length < lags) [above, below] = [new Float64Array(lags), new Float64Array(lags)];
    }
    above.fill(0);
    below.fill(0);

    for (let cluster = 0; cluster < count; cluster++) {
      for (let j = starts[cluster]; j < starts[cluster + 1]; j++) {
        const at = j * (order + 1);
        let first = standardised[at + order];
        if (isAdjusted)
          for (let k = 0; k < order; k++) first += standardised[at + k] * sandwich.influences[cluster * order + k];
        const share = hasDispersion ? 1 : 1 - 1 / size[j];
        above[0] += share * variances[j] ** 2 * (first * standardised[at + order] - working.within / size[j]);
        below[0] += (share * variances[j]) ** 2;
        for (let k = j + 1; k < starts[cluster + 1]; k++) {
          const lag = isDecay ? time[k] - time[j] : 1;
          above[lag] += variances[j] * variances[k] * first * standardised[k * (order + 1) + order];
          below[lag] += variances[j] * variances[k];
        }
      }
    }

    if (correlation === "nested") {
      working.icc = above[0] / below[0] || 0;
      working.between = below[1] > 0 ? above[1] / below[1] : working.icc;
    } else {
      const decay = (working.decay = isDecay ? bestDecay(above, below) : 1);
      working.icc = working.between = polynomial(above, decay) / polynomial(below, decay * decay) || 0;
    }
    if (!hasDispersion) working.within = 1 - working.icc;
  };
}
