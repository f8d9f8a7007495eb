// Li et al.'s (2022) correlations for a GEE on cluster-period means: least squares on products of residuals.
import { findRoot } from "../../numerics/roots.ts";
import type { Gee, WorkingCovariance } from "./gee.ts";
import type { CellCorrelation } from "../mixed/mixed.ts";

export interface CellProductOptions {
  readonly correlation: CellCorrelation | "independence";
  /** Whether the first residual of each product is corrected for its cluster's leverage. */
  readonly isAdjusted: boolean;
  /** Whether the variance within cells is estimated, as for counts, or follows from the ICC, as for a binary outcome. */
  readonly hasDispersion: boolean;
  /** Whether the estimates are kept to those that some trial could have. */
  readonly isNonNegative: boolean;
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
function bestDecay(numerators: Float64Array, denominators: Float64Array): number {
  const explained = (r: number): number => polynomial(numerators, r) ** 2 / polynomial(denominators, r * r);
  const slope = (r: number): number =>
    derivative(numerators, r) * polynomial(denominators, r * r) -
    r * polynomial(numerators, r) * derivative(denominators, r * r);
  let best = 1;
  for (let step = 0; step < 20; step++) {
    const [from, to] = [step / 20, (step + 1) / 20];
    const candidate = slope(from) * slope(to) < 0 ? findRoot(slope, from, to) : from;
    if (explained(candidate) > explained(best)) best = candidate;
  }
  return best;
}

/** Kept below 1, where the working covariance is singular. */
const mostCorrelation = 0.95;

/**
 * Least squares can give correlations that no covariance has, above all for the largest of unequal clusters. This keeps
 * every variance component at 0 or above. A higher correlation between periods than within them can come only from measuring
 * the same people, so that excess is made to shrink with a cluster's size.
 */
function keepPossible(gee: Gee, hasDispersion: boolean): void {
  const { working, cells } = gee;
  const estimated = working.between;
  working.icc = Math.max(0, hasDispersion ? working.icc : Math.min(mostCorrelation, working.icc));
  working.between = Math.max(0, Math.min(working.icc, estimated));
  let inverseSizes = 0;
  for (let cluster = 0; cluster < cells.count; cluster++) inverseSizes += 1 / gee.cohortSize(cluster);
  const excess = (Math.max(0, estimated - working.between) * cells.count) / inverseSizes;
  working.person = Math.min(excess, mostCorrelation * (hasDispersion ? working.within : 1 - working.icc));
}

/** The correlations and the coefficients can oscillate without converging, so a slow fit is damped. */
function shortenStep(working: WorkingCovariance, from: WorkingCovariance): void {
  for (const part of ["within", "icc", "between", "decay", "person"] as const) {
    working[part] = from[part] + 0.3 * (working[part] - from[part]);
  }
}

/** What `Gee.fit` takes to estimate its working covariance. */
export function cellProducts(options: CellProductOptions): (gee: Gee) => void {
  const { correlation, isAdjusted, hasDispersion, isNonNegative } = options;
  // The numerators and denominators of the least squares, by lag. Without decay, 1 stands for every lag above 0.
  let [numerators, denominators] = [new Float64Array(2), new Float64Array(2)];
  return (gee) => {
    const { working, variances, standardised } = gee;
    const { count, starts, size, time, order } = gee.cells;
    const slowFrom = isNonNegative && gee.iterations > 20 ? { ...working } : undefined;
    const within = hasDispersion ? dispersion(gee) : undefined;
    working.within = hasDispersion ? (within ?? 1) : 1;
    if (correlation === "independence") return;
    const corrected = isAdjusted ? gee.correctedResiduals() : undefined;
    const isDecay = correlation === "decay";
    for (let cluster = 0; isDecay && cluster < count; cluster++) {
      const lags = time[starts[cluster + 1] - 1] - time[starts[cluster]] + 1;
      if (numerators.length < lags) [numerators, denominators] = [new Float64Array(lags), new Float64Array(lags)];
    }
    numerators.fill(0);
    denominators.fill(0);

    for (let cluster = 0; cluster < count; cluster++) {
      for (let j = starts[cluster]; j < starts[cluster + 1]; j++) {
        const at = j * (order + 1);
        const first = corrected ? corrected[j] : standardised[at + order];
        const share = hasDispersion ? 1 : 1 - 1 / size[j];
        numerators[0] += share * variances[j] ** 2 * (first * standardised[at + order] - working.within / size[j]);
        denominators[0] += (share * variances[j]) ** 2;
        for (let k = j + 1; k < starts[cluster + 1]; k++) {
          const lag = isDecay ? time[k] - time[j] : 1;
          numerators[lag] += variances[j] * variances[k] * first * standardised[k * (order + 1) + order];
          denominators[lag] += variances[j] * variances[k];
        }
      }
    }

    if (correlation === "nested") {
      working.icc = numerators[0] / denominators[0] || 0;
      working.between = denominators[1] > 0 ? numerators[1] / denominators[1] : working.icc;
    } else {
      const decay = (working.decay = isDecay ? bestDecay(numerators, denominators) : 1);
      working.icc = working.between = polynomial(numerators, decay) / polynomial(denominators, decay * decay) || 0;
    }
    if (isNonNegative) keepPossible(gee, hasDispersion);
    if (!hasDispersion) working.within = 1 - working.icc;
    if (slowFrom) shortenStep(working, slowFrom);
  };
}
