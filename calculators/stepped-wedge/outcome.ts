// The outcome's mean in each cell, and its variance.
import { links, type LinkName } from "../../src/models/glm/links.ts";
import { ensured } from "../../src/study/validate.ts";
import { rawEffect } from "../shared/effect.ts";
import type { Wedge } from "./inputs.ts";
import type { Group } from "./plan.ts";

export const linkOf = (study: Wedge): LinkName => study.link ?? "identity";

export const controlMean = (study: Wedge): number => study.controlRisk ?? study.controlRate ?? 0;

const treatedMean = (study: Wedge): number => ensured(study.treatedRisk ?? study.treatedRate);

/** The key that holds the effect. */
export function effectKey({ outcome, difference, solveFor }: Wedge): string {
  if (outcome !== "continuous") return outcome === "binary" ? "treatedRisk" : "treatedRate";
  return difference !== undefined || solveFor === "difference" ? "difference" : "effectSize";
}

/** θ, on the link's scale. */
export function effectOf(study: Wedge): number {
  const { link } = links[linkOf(study)];
  return study.outcome === "continuous" ? rawEffect(study) : link(treatedMean(study)) - link(controlMean(study));
}

/** η, in the outcome's units. */
export const effectSpread = (study: Wedge): number =>
  (study.effectSd ?? 0) * (effectKey(study) === "effectSize" ? ensured(study.sd) : 1);

/** The share of the effect that holds at an exposure time from 1 up. */
export const effectShare = ({ effectCurve }: Wedge, exposure: number): number =>
  effectCurve[Math.min(exposure, effectCurve.length) - 1];

export const poissonRatio = ({ icc, iac = 0 }: Wedge): number => 1 / ((1 - icc) * (1 - iac));

export const varianceRatio = (study: Wedge): number => study.varianceRatio ?? poissonRatio(study);

/** The variance of a binary outcome or a count that has this mean. */
export const varianceAt = (study: Wedge, mean: number): number =>
  study.outcome === "binary" ? mean * (1 - mean) : varianceRatio(study) * mean;

/** σ², where one variance stands for every cell's, when the trend has moved both arms' means by so much. */
export function commonVariance(study: Wedge, trend = 0): number {
  if (study.outcome === "continuous") return ensured(study.sd) ** 2;
  const [control, treated] = [controlMean(study) + trend, treatedMean(study) + trend];
  if (study.binaryVariance === "within-pooled") return varianceAt(study, (control + treated) / 2) * poissonRatio(study);
  return (varianceAt(study, control) + varianceAt(study, treated)) / 2;
}

/** The mean of each period's σ², over the cells of all clusters that an estimator uses. */
export function meanVariance(
  study: Wedge,
  groups: readonly Group[],
  isUsed: (group: number, period: number) => boolean,
): number {
  if (study.outcome === "continuous" || study.periodTrend === 0) return commonVariance(study);
  let [total, cells] = [0, 0];
  groups.forEach(({ count, measured, row }, group) => {
    for (const period of measured.filter((each) => isUsed(group, each))) {
      total += count * commonVariance(study, (study.periodTrend * period) / Math.max(1, row.length - 1));
      cells += count;
    }
  });
  return total / cells;
}

/** The mean in one of so many periods, `shift` above control on the link's scale. */
export function meanIn(study: Wedge, period: number, periods: number, shift: number): number {
  const { link, mean } = links[linkOf(study)];
  return mean(link(controlMean(study)) + (study.periodTrend * period) / Math.max(1, periods - 1) + shift);
}

/** By period; an unmeasured cell has control's. */
export const cellMeans = (study: Wedge, { row, exposure }: Group, effect: number): number[] =>
  row.map((entry, period) =>
    meanIn(study, period, row.length, entry ? entry * effect * effectShare(study, exposure[period]) : 0),
  );
