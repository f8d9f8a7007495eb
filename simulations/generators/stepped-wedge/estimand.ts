import { cellWeights } from "../../../calculators/stepped-wedge/ancova.ts";
import type { Wedge } from "../../../calculators/stepped-wedge/inputs.ts";
import { effectOf, effectShare, linkOf, meanIn, sizeShift } from "../../../calculators/stepped-wedge/outcome.ts";
import { longestExposure, type Group } from "../../../calculators/stepped-wedge/plan.ts";
import { exposureShares, type Estimand } from "../../../src/estimators/stepped-wedge/keys.ts";
import { links, type LinkName } from "../../../src/models/glm/links.ts";
import { sum, sumOf } from "../../../src/numerics/sums.ts";
import type { Analysis } from "../../../src/study/results.ts";
import { asAssigned, hasSwitching } from "../../../src/trial/adhere.ts";
import type { Population } from "../generator.ts";

/**
 * The full effect on an analysis's scale, or its weighted curve where the analysis or the study has exposure times.
 * On another scale than the study's the effect changes with the trend, and is averaged over the rollout.
 */
export function truthOf(
  study: Population<Wedge>,
  groups: readonly Group[],
  analysis: Analysis,
  scale: LinkName,
): number {
  const estimand = (analysis.estimand ?? study.estimand ?? "individual") as Estimand;
  const effect = effectOf(study) + sizeShift(study, estimand);
  const periods = groups[0].row.length;
  const weights = cellWeights(groups, (analysis.estimand ?? "individual") as Estimand);
  const rollout = groups[0].row.map((_, period) =>
    sumOf(groups, ({ count }, index) => count * Math.max(0, weights[index][period])),
  );
  const periodShares = sum(rollout) > 0 ? rollout : rollout.map(() => 1 / periods);

  function contrast(share: number): number {
    const shift = share * effect;
    if (scale === linkOf(study) && !hasSwitching(study)) return shift;
    return sumOf(periodShares, (weight, period) => {
      const under = (by: number): number => meanIn(study, period, periods, by);
      const [control] = asAssigned(study, [under(0), under(effect)]);
      const [, treated] = asAssigned(study, [under(0), under(shift)]);
      return weight && weight * (links[scale].link(treated) - links[scale].link(control));
    });
  }
  const source = [analysis, study].find(({ effectModel }) => effectModel === "exposure-time");
  if (!source) return contrast(1);
  const shares = exposureShares(source.exposureWeights as readonly number[] | undefined, longestExposure(groups));
  return sumOf(shares, (weight, time) => weight * contrast(effectShare(study, time + 1)));
}
