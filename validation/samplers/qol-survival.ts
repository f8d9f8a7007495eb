import type { Draft } from "../../src/study/fields.ts";
import type { Dice } from "../sampler.ts";

export default (dice: Dice): Draft => ({
  ...dice.oneOf<Draft>(
    { hazardRatio: dice.between(0.6, 1), difference: dice.between(0.5, 1) },
    { hazardRatio: dice.between(0.6, 1), difference: dice.between(0.5, 1) },
    { estimand: "both", hazardRatio: dice.between(0.5, 1), difference: dice.between(0.5, 1) },
    { estimand: "survival", hazardRatio: dice.between(0.3, 0.55) },
  ),
  controlSurvival: dice.between(0.45, 0.85),
  threshold: dice.between(-0.5, 0.8),
  baselineCorrelation: dice.between(0.2, 0.75),
  prognosticHazardRatio: dice.between(0.55, 1),
  ...dice.sometimes(0.3, { shape: dice.spread(0.7, 2) }),
  ...dice.attrition(),
  ...dice.sometimes(0.4, { missing: dice.between(0.05, 0.2) }),
  ...dice.sometimes(0.35, { adjusted: false }),
  ...dice.allocation(),
  power: dice.oneOf(0.8, 0.9),
});
