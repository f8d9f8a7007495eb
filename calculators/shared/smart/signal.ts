// The effect of a continuous or binary outcome and its variance, for units that may be people or clusters.
import { standardisedEffect } from "../effect.ts";
import { orderedCells } from "./cells.ts";
import { cellMeans, unitEffectByCell } from "./placement.ts";
import { isBinary, scaleOf, timesOf, type SmartTrial } from "./study.ts";
import { bernoulliVariance, effectSignal, trueEffect, type CellMoments, type Signal } from "./variance.ts";
import { repeatedFactor } from "./visits.ts";

/** How the mean outcome of one person or cluster varies. */
export interface Unit {
  /** v: its variance given any covariate, for an outcome whose standard deviation is 1. */
  readonly variance: number;
  /** The same from the outcome's variances between and within clusters. */
  varianceFrom(between: number, within: number): number;
  /** The correlation of its means at two visits. */
  correlation(lag: number): number;
}

/** Whether the formula works in standard deviations, and not in the outcome's own units. */
export const isStandardised = (study: SmartTrial): boolean =>
  !study.cells && (study.outcome ?? "continuous") === "continuous";

export function cellMoments(study: SmartTrial, unit: Unit): CellMoments {
  const means = cellMeans(study);
  if (isBinary(study)) return { means, variances: means.map((risk) => bernoulliVariance(risk) * unit.variance) };
  if (!study.cells)
    return { means: means.map((mean) => mean / (study.sd ?? 1)), variances: means.map(() => unit.variance) };
  const variances = orderedCells(study).map(({ variance = 0, icc = 0 }) =>
    unit.varianceFrom(variance * icc, variance * (1 - icc)),
  );
  return { means, variances };
}

/** A path's distance from its regime's mean is shared by its whole cluster, so it counts as variance between clusters. */
function givenCellSignal(study: SmartTrial, unit: Unit): Signal {
  const [means, cells] = [cellMeans(study), orderedCells(study)];
  const between = effectSignal(study, { means, variances: cells.map(({ variance = 0, icc = 0 }) => variance * icc) });
  const within = effectSignal(study, {
    means: means.map(() => 0),
    variances: cells.map(({ variance = 0, icc = 0 }) => variance * (1 - icc)),
  });
  return { effect: between.effect, variance: unit.varianceFrom(between.variance, within.variance) };
}

export function signalOf(study: SmartTrial, unit: Unit): Signal {
  if (timesOf(study)) {
    const effect = isBinary(study) ? trueEffect(study, cellMeans(study), "logit") : standardisedEffect(study);
    return { effect, variance: unit.variance * repeatedFactor(study, unit.correlation) };
  }
  if (study.cells && !isBinary(study)) return givenCellSignal(study, unit);
  const signal = effectSignal(study, cellMoments(study, unit), scaleOf(study));
  return isStandardised(study) ? { ...signal, effect: standardisedEffect(study) } : signal;
}

/**
 * E: what the squared effect adds to the variance. Two regimes with the same start differ only in part of their arm,
 * and the size of that part is itself random.
 */
export function sharedStartFactor(study: SmartTrial): number {
  const means = unitEffectByCell(study);
  const { variance } = effectSignal(study, { means, variances: means.map(() => 0) });
  return variance < 1e-20 ? 0 : variance;
}
