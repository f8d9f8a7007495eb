// The chance that the recommended analysis has an infinite estimate, because some of the trial has no events.
import { sumOf } from "../../src/numerics/sums.ts";
import { anyOf, noEventChance } from "../shared/failures.ts";
import type { Wedge } from "./inputs.ts";
import { cellMeans, effectOf, varianceRatio } from "./outcome.ts";
import { cellsByPeriod, comparedPeriods, groupsOf, levelsOf, type Cell } from "./plan.ts";

/** Undefined where the analysis is linear, and for the z test of the published formulas. */
export function failureChance(study: Wedge): number | undefined {
  const { formula, outcome, attrition, clusterSizeCv: cv = 0, clusterAttrition = 0, clusterSd = 0 } = study;
  if (formula === "gls" || formula === "ancova" || study.test === "z") return undefined;
  const groups = groupsOf(study);
  const means = new Map(groups.map((group) => [group, cellMeans(study, group, effectOf(study))]));
  const icc = sumOf(levelsOf(study), ({ share, units }) => share / units);
  const followed = (study.followUp ?? 0) + (study.accrualTime ?? 0) / 2;
  const dispersion = outcome === "count" && formula === "marginal" ? varianceRatio(study) : 1;

  /** That no cluster has an event in these cells; or with `isReversed`, that none has a person without one. */
  const noneIn = (cells: readonly Cell[], isReversed: boolean): number =>
    cells.reduce((chance, [group, period]) => {
      const [mean, people] = [means.get(group)?.[period] ?? 0, group.sizes[period] * (1 - attrition)];
      const each = outcome === "binary" ? -Math.log(isReversed ? mean : 1 - mean) : mean * (followed || 1);
      const byCluster = (people * (1 + cv * cv) - 1) * icc * dispersion + people * each * (cv * cv + clusterSd ** 2);
      const none = noEventChance(people * each, dispersion + Math.max(0, byCluster));
      return chance * (clusterAttrition + (1 - clusterAttrition) * none) ** group.count;
    }, 1);

  const periods = cellsByPeriod(groups, study);
  const isTreated = ([{ row }, period]: Cell): boolean => Boolean(row[period]);
  const isByPeriod = (study.timeModel ?? "categorical") === "categorical";
  const compared = (isByPeriod ? comparedPeriods(periods) : periods).flat();
  const arms = [true, false].map((arm) => compared.filter((cell) => isTreated(cell) === arm));
  // The GEE needs events in every period too. The mixed model and Cox's pass over a period that has none.
  const needed = [...arms, ...(formula === "marginal" && isByPeriod ? periods : [])].filter(({ length }) => length > 0);
  const sides = outcome === "binary" ? [false, true] : [false];
  return anyOf(needed.flatMap((cells) => sides.map((isReversed) => noneIn(cells, isReversed))));
}
