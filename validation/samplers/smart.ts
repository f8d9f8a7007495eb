import type { Draft } from "../../src/study/fields.ts";
import type { Dice } from "../sampler.ts";

const continuous = (dice: Dice): Draft => ({
  effectSize: dice.spread(0.2, 0.9),
  ...dice.sometimes(0.3, { r2Individual: dice.between(0.1, 0.5) }),
});

const anyComparison = (dice: Dice): Draft => ({ aim: dice.oneOf("regimes", "regimes", "first-stage", "second-stage") });

const kinds: Readonly<Record<string, (dice: Dice) => Draft>> = {
  continuous: (dice) => ({ ...anyComparison(dice), ...continuous(dice) }),
  sharedStart: (dice) => ({ smartType: "prototypical", compare: ["1,1", "1,-1"], ...continuous(dice) }),
  binary: (dice) => ({ outcome: "binary", ...anyComparison(dice), ...dice.risks(1.8, 5) }),
  longitudinal: (dice) => ({
    effectSize: dice.spread(0.25, 0.8),
    times: dice.oneOf([0, 1, 2], [0, 6, 12], [0, 1, 2, 3, 4], [0, 4, 8, 24]),
    iac: dice.between(0.1, 0.8),
    correlation: dice.oneOf("exchangeable", "exchangeable", "ar1"),
  }),
  survival: (dice) => ({
    outcome: "survival",
    hazardRatio: dice.spread(0.35, 0.7),
    eventProbability: dice.between(0.3, 0.9),
  }),
  screening: (dice) => ({ aim: "best-regime", smartType: dice.oneOf("prototypical", "adept"), ...continuous(dice) }),
};

export default (dice: Dice): Draft => {
  const design = {
    smartType: dice.oneOf("prototypical", "prototypical", "adept", "full"),
    responseRate: dice.oneOf<unknown>(dice.between(0.1, 0.7), [dice.between(0.1, 0.7), dice.between(0.1, 0.7)]),
    ...dice.test(),
  };
  const kind = dice.oneOf("continuous", "binary", "longitudinal", "pilot", ...Object.keys(kinds));
  if (kind === "pilot") return { ...design, aim: "pilot", minPerCell: dice.whole(2, 6) };
  return {
    ...design,
    ...dice.attrition(),
    ...dice.allocation(),
    ...dice.sometimes(0.15, { secondAllocation: dice.oneOf(0.333, 0.667, 0.75) }),
    ...dice.sometimes(0.3, { randomisation: "blocked" }),
    ...kinds[kind](dice),
  };
};
