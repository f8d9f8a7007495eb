import { sumOf } from "../../src/numerics/sums.ts";
import { powerOf, type Comparison, type PowerTest } from "../core/power.ts";
import { ancovaPrecision } from "./ancova.ts";
import { comparesArms, isEstimable } from "./checks.ts";
import { glsPrecision, type Precision } from "./gls.ts";
import type { Wedge } from "./inputs.ts";
import { hasFractions, isOneWay } from "./layout.ts";
import { effectOf, effectShare, linkOf } from "./outcome.ts";
import { clusterCount, groupsOf } from "./plan.ts";

export const precisionOf = (study: Wedge): Precision =>
  (study.formula === "ancova" ? ancovaPrecision : glsPrecision)(study, groupsOf(study));

export function testOf(study: Wedge): PowerTest {
  const df = study.test === "z" ? Infinity : (study.df ?? clusterCount(study) - 2);
  return { alpha: study.alpha, sides: study.sides, df, farTail: true, t: "central" };
}

/** The share of the effect that the estimator finds on average. */
export const expectedShare = (study: Wedge, { exposureWeights }: Precision): number =>
  sumOf(exposureWeights, (weight, time) => weight * effectShare(study, time + 1));

export const comparisonFrom = (study: Wedge, precision: Precision): Comparison => ({
  ...testOf(study),
  effect: effectOf(study) * expectedShare(study, precision),
  information: 1 / precision.variance,
  // A one-sided test looks towards the assumed effect, even where a delay turns the estimate the other way.
  side: effectOf(study) < 0 ? -1 : 1,
});

export const powerFrom = (study: Wedge, precision: Precision): number =>
  powerOf(comparisonFrom(study, precision), study);

/** The power of the same trial under another analysis; undefined if its layout does not allow that one. */
export function powerUnder(
  study: Wedge,
  analysis: "ancova" | "exposure-time",
  change: Partial<Wedge> = {},
): number | undefined {
  const groups = groupsOf(study);
  const rows = groups.map(({ row }) => row);
  const other: Wedge =
    analysis === "ancova"
      ? {
          ...study,
          formula: "ancova",
          link: undefined,
          ...(linkOf(study) !== "identity" && { periodTrend: 0 }),
          ...change,
        }
      : { ...study, formula: study.formula === "ancova" ? "gls" : study.formula, effectModel: analysis, ...change };
  const isAllowed =
    analysis === "ancova" ? comparesArms(rows) && !hasFractions(rows) : isOneWay(rows) && isEstimable(other, groups);
  return isAllowed ? powerFrom(other, precisionOf(other)) : undefined;
}
