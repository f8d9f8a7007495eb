import type { Draft } from "../../src/study/fields.ts";
import type { Dice } from "../sampler.ts";

/** A trend is on the logit scale under the marginal formula, and in risk under the others. */
function binary(dice: Dice): Draft {
  const risks = dice.risks(1.3, 2.5);
  const room = Math.min(...[risks.controlRisk, risks.treatedRisk].flatMap((risk) => [Number(risk), 1 - Number(risk)]));
  const linear = { formula: dice.oneOf("gls", "ancova"), periodTrend: dice.between(-0.6 * room, 0.6 * room) };
  return { outcome: "binary", ...risks, ...dice.oneOf<Draft>({}, { periodTrend: dice.between(-0.6, 0.6) }, linear) };
}

export default (dice: Dice): Draft => ({
  ...dice.oneOf<Draft>(
    { sequences: dice.whole(2, 8) },
    { sequences: dice.whole(3, 6) },
    { sequences: dice.whole(3, 6), transitionPeriods: 1 },
    { layout: "staircase", sequences: dice.whole(3, 8) },
    { layout: dice.oneOf("parallel-baseline", "crossover"), periods: dice.oneOf(2, 4) },
  ),
  ...dice.oneOf<Draft>(
    { effectSize: dice.spread(0.15, 0.6), ...dice.sometimes(0.2, { r2Individual: dice.between(0.1, 0.5) }) },
    { effectSize: dice.spread(0.15, 0.6) },
    binary(dice),
    { outcome: "count", ...dice.rates(1.15, 1.7), ...dice.sometimes(0.3, { periodTrend: dice.between(-0.4, 0.4) }) },
  ),
  ...dice.oneOf<Draft>(
    {},
    {},
    { sampling: "closed-cohort", iac: dice.between(0.1, 0.6) },
    { sampling: "open-cohort", iac: dice.between(0.1, 0.6), churn: dice.between(0.1, 0.6) },
  ),
  ...dice.clusterSizes(60),
  icc: dice.spread(0.005, 0.15),
  ...dice.sometimes(0.75, { cac: dice.between(0.5, 0.95), correlation: dice.oneOf("nested", "nested", "decay") }),
  ...dice.attrition(),
  ...dice.test(),
});
