import type { Draft } from "../../src/study/fields.ts";
import type { Dice } from "../sampler.ts";

export const survivalInputs = (dice: Dice): Draft => ({
  outcome: "survival",
  hazardRatio: dice.between(0.3, 0.8),
  controlMedian: dice.spread(6, 120),
  accrualTime: dice.oneOf(0, 12, 24),
  followUp: dice.oneOf(12, 24),
  ...dice.sometimes(0.3, { dropoutRate: dice.spread(0.002, 0.02) }),
});

/** Two arms of one risk, and a margin that is a modest share of its standard deviation. */
export function likeRisks(dice: Dice): Draft {
  const risk = dice.risk();
  const margin = Number((dice.between(0.2, 0.45) * Math.sqrt(risk * (1 - risk))).toPrecision(2));
  return { outcome: "binary", controlRisk: risk, treatedRisk: risk, margin: risk < 0.5 ? margin : -margin };
}

export default (dice: Dice): Draft => ({
  ...dice.oneOf<Draft>(
    {
      effectSize: dice.spread(0.2, 1.5),
      ...dice.sometimes(0.3, { r2Individual: dice.between(0.1, 0.6) }),
      ...dice.sometimes(0.3, { treatedSd: dice.spread(0.5, 2) }),
      ...dice.sometimes(0.2, { margin: -dice.between(0.1, 0.3) }),
    },
    { outcome: "binary", ...dice.risks(1.5, 5) },
    { outcome: "count", ...dice.rates(1.2, 2.5), dispersion: dice.between(0, 1.5) },
    survivalInputs(dice),
    dice.oneOf(likeRisks(dice), { ...survivalInputs(dice), hazardRatio: 1, margin: dice.between(1.3, 1.8) }),
  ),
  ...dice.attrition(),
  ...dice.allocation(),
  ...dice.sometimes(0.15, { randomisation: "simple" }),
  ...dice.test(),
});
