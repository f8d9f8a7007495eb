import type { Draft } from "../../src/study/fields.ts";
import type { Dice } from "../sampler.ts";

export default (dice: Dice): Draft => ({
  estimand: dice.oneOf("survival", "rmst"),
  controlSurvival: dice.between(0.2, 0.7),
  hazardRatio: dice.between(0.3, 0.65),
  neverTakers: dice.between(0, 0.3),
  ...dice.sometimes(0.6, { alwaysTakers: dice.between(0, 0.2), alwaysTakerHazardRatio: dice.spread(0.5, 2) }),
  ...dice.sometimes(0.6, { neverTakerHazardRatio: dice.spread(0.5, 2) }),
  ...dice.sometimes(0.3, { shape: dice.spread(0.7, 2) }),
  ...dice.attrition(),
  ...dice.allocation(),
  ...dice.test(),
});
