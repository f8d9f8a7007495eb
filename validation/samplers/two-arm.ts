import type { Draft } from "../../src/study/fields.ts";
import type { Dice } from "../sampler.ts";

export const survivalInputs = (dice: Dice): Draft => ({
  outcome: "survival",
  hazardRatio: dice.between(0.45, 0.8),
  controlMedian: dice.spread(6, 48),
  accrualTime: dice.oneOf(0, 12, 24),
  followUp: dice.oneOf(12, 24),
  ...dice.sometimes(0.3, { dropoutRate: dice.spread(0.002, 0.02) }),
});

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
  ),
  ...dice.sometimes(0.3, { attrition: dice.between(0.05, 0.25) }),
  ...dice.sometimes(0.25, { allocation: dice.oneOf(0.4, 0.6, 0.667) }),
  ...dice.test(),
});
