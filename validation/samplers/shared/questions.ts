// Several arms, several outcomes, visits and equivalence, for the samplers of both parallel designs.
import type { Draft } from "../../../src/study/fields.ts";
import type { Dice } from "../../sampler.ts";

const times = <Item>(count: number, make: () => Item): Item[] => Array.from({ length: count }, make);

export function armsKeys(dice: Dice, effect: () => Draft): Draft {
  const count = dice.oneOf(2, 2, 3, 4);
  return {
    arms: times(count, effect),
    multiplicity: dice.oneOf("dunnett", "dunnett", "holm", "bonferroni", "fixed-order"),
    success: dice.oneOf("each", "each", "any", "all"),
    ...dice.sometimes(0.3, { allocationRatio: [2, ...times(count, () => 1)] }),
  };
}

function factorial(dice: Dice): Draft {
  const [first, second] = times(2, () => dice.spread(0.3, 0.7));
  const both = Number((dice.between(0.8, 1) * (first + second)).toPrecision(3));
  return { factorial: true, arms: [first, second, both].map((effectSize) => ({ effectSize })) };
}

function outcomes(dice: Dice): Draft {
  const outcome = (): Draft =>
    dice.oneOf<Draft>(
      { effectSize: dice.oneOf(1, -1) * dice.spread(0.3, 0.8) },
      { outcome: "binary", ...dice.risks(2, 5) },
    );
  return {
    outcomes: times(dice.oneOf(2, 2, 3), outcome),
    endpointCorrelation: dice.between(0, 0.8),
    success: dice.oneOf("all", "all", "any"),
  };
}

export const visitKeys = (dice: Dice): Draft => ({
  times: dice.oneOf([0, 1], [0, 4, 8, 12], [1, 2, 3], [0, 1, 3, 6, 9, 12]),
  contrast: dice.oneOf("last-visit", "mean"),
  effectSize: dice.spread(0.25, 0.8),
  iac: dice.between(0.3, 0.8),
  correlation: dice.oneOf("exchangeable", "ar1"),
});

function equivalence(dice: Dice): Draft {
  const [margin, risk] = [dice.between(0.3, 0.7), dice.between(0.25, 0.75)];
  const ofRisk = Number((0.4 * margin).toPrecision(2)) * Math.min(1, 3 * risk, 3 * (1 - risk));
  return dice.oneOf<Draft>(
    { effectSize: dice.between(0, 0.3 * margin), margin: [-margin, margin] },
    {
      outcome: "binary",
      controlRisk: risk,
      treatedRisk: risk,
      margin: [-1, 1].map((side) => side * Number(ofRisk.toPrecision(2))),
    },
  );
}

/** `visits` gives the design's own kinds of repeated outcome. */
export const questions = (dice: Dice, visits: Draft): Draft => ({
  ...dice.oneOf<Draft>(
    armsKeys(dice, () => ({ effectSize: dice.spread(0.35, 0.9) })),
    dice.oneOf(
      {
        outcome: "binary",
        controlRisk: dice.between(0.2, 0.6),
        ...armsKeys(dice, () => ({ oddsRatio: dice.between(0.25, 0.5) })),
      },
      factorial(dice),
    ),
    outcomes(dice),
    visits,
    equivalence(dice),
  ),
  ...dice.attrition(),
  ...dice.test(),
});
