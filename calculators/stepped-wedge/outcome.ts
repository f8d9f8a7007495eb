// The outcome's mean in each cell, and its variance.
import { links, type LinkName } from "../../src/models/glm/links.ts";
import { ensured } from "../../src/study/validate.ts";
import { rawEffect } from "../shared/effect.ts";
import type { Wedge } from "./inputs.ts";
import { closestIcc, type Group } from "./plan.ts";

export const linkOf = ({ link, formula, outcome }: Wedge): LinkName =>
  link ?? (formula === "gls" || formula === "ancova" ? "identity" : outcome === "binary" ? "logit" : "log");

export const controlMean = (study: Wedge): number => study.controlRisk ?? study.controlRate ?? 0;

export const treatedMean = (study: Wedge): number =>
  study.treatedRisk ?? study.treatedRate ?? ensured(study.hazardRatio) * controlMean(study);

/** The treated mean under the null hypothesis. */
export function nullMean(study: Wedge): number {
  const isRatio = study.controlRate !== undefined;
  return isRatio ? controlMean(study) * (study.margin ?? 1) : controlMean(study) + (study.margin ?? 0);
}

/** θ₀, on the link's scale. */
export function nullEffect(study: Wedge): number {
  const { link } = links[linkOf(study)];
  return link(nullMean(study)) - link(controlMean(study));
}

/** The key that holds the effect. */
export function effectKey({ outcome, difference, solveFor }: Wedge): string {
  if (outcome !== "continuous")
    return { binary: "treatedRisk", count: "treatedRate", survival: "hazardRatio" }[outcome];
  return difference !== undefined || solveFor === "difference" ? "difference" : "effectSize";
}

/** θ, on the link's scale. */
export function effectOf(study: Wedge): number {
  const { link } = links[linkOf(study)];
  return study.outcome === "continuous" ? rawEffect(study) : link(treatedMean(study)) - link(controlMean(study));
}

/** The outcome's units in one of the effect's, as that was given. */
export const effectUnit = (study: Wedge): number => (effectKey(study) === "effectSize" ? ensured(study.sd) : 1);

/** η, in the outcome's units. */
export const effectSpread = (study: Wedge): number => (study.effectSd ?? 0) * effectUnit(study);

/** δCV², by which an effect that grows with a cluster's size is greater among people than among clusters. */
export const sizeShift = (study: Wedge, estimand = study.estimand): number =>
  estimand === "cell" ? 0 : (study.sizeEffect ?? 0) * effectUnit(study) * (study.clusterSizeCv ?? 0) ** 2;

/** The effect that the formula's power is for. Only ANCOVA's allows for informative sizes. */
export const plannedEffect = (study: Wedge): number =>
  effectOf(study) + (study.formula === "ancova" ? sizeShift(study) : 0);

/** The share of the effect that holds at an exposure time from 1 up. */
export const effectShare = ({ effectCurve }: Wedge, exposure: number): number =>
  effectCurve[Math.min(exposure, effectCurve.length) - 1];

export const poissonRatio = (study: Wedge): number => 1 / ((1 - closestIcc(study)) * (1 - (study.iac ?? 0)));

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
