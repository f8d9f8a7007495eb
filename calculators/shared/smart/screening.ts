// The chance of screening out the inferior regimes, in either form.
import { structures, type Regime } from "../../../src/estimators/smart/structure.ts";
import { bestRegimePower, gapsOf, mustGo, type BestRegimePlan } from "./best-regime.ts";
import { spreadOverCells } from "./placement.ts";
import { regimeMean, weightedMoment } from "./plan.ts";
import { isPublishedForm, type Form } from "./small-sample.ts";

/**
 * Regimes that start alike can differ only through their paths' means. That spread adds to the variance of each
 * comparison with the best; this is the variance of one unit's mean that would add as much, over those that must be won.
 */
function spreadVariance(plan: BestRegimePlan): number {
  const { regimes } = structures[plan.smartType];
  const gaps = gapsOf(plan);
  const means = spreadOverCells(plan, gaps);
  const best = regimes[gaps.indexOf(0)];
  let [spread, usual] = [0, 0];
  for (const [index, rival] of regimes.entries()) {
    if (gaps[index] === 0 || !mustGo(plan, gaps[index])) continue;
    const precision = gaps[index] ** -2;
    const contrast = (term: (regime: Regime, cell: number) => number): number =>
      weightedMoment(plan, (cell) => {
        const [first, second] = [best, rival].map((regime) => (regime.cells.includes(cell) ? term(regime, cell) : 0));
        return (first - second) ** 2;
      });
    spread += precision * contrast((regime, cell) => means[cell] - regimeMean(plan, regime, means));
    usual += precision * contrast(() => 1);
  }
  return usual > 0 ? spread / usual : 0;
}

/** `effectiveSize` is the number of units that the variance is worth, and `variance` that of one unit's mean. */
export function screeningChance(plan: BestRegimePlan & Form, effectiveSize: number, variance: number): number {
  const spread = !isPublishedForm(plan) && !plan.regimeCovariance ? spreadVariance(plan) : 0;
  return bestRegimePower(plan, effectiveSize / (variance + spread));
}
