import { sum } from "../../src/numerics/sums.ts";
import type { Draft } from "../../src/study/fields.ts";
import type { Dice } from "../sampler.ts";
import { armsKeys } from "./shared/questions.ts";

function categories(dice: Dice): Draft {
  const weights = Array.from({ length: dice.whole(3, 7) }, () => dice.spread(1, 12));
  const shares = weights.slice(1).map((weight) => Number((weight / sum(weights)).toFixed(2)));
  return { controlProbabilities: [...shares, Number((1 - sum(shares)).toFixed(2))], oddsRatio: dice.spread(1.4, 3) };
}

function hierarchy(dice: Dice): Draft {
  const death = {
    name: "death",
    type: "survival",
    terminal: true,
    controlRate: dice.spread(0.05, 0.3),
    hazardRatio: dice.between(0.6, 0.9),
  };
  const second = dice.oneOf<Draft>(
    { type: "survival", controlRate: dice.spread(0.3, 1), hazardRatio: dice.between(0.5, 0.75) },
    { type: "count", ...dice.rates(1.3, 2), dispersion: dice.between(0, 1) },
    { type: "continuous", difference: dice.between(0.25, 0.6), sd: 1, threshold: dice.oneOf(0, 0.3) },
  );
  const followUp = { followUp: dice.between(1, 3), accrualTime: dice.oneOf(0, 1, 2), dropoutRate: dice.oneOf(0, 0.05) };
  return { endpoints: [death, { name: "second", ...second }], endpointCorrelation: dice.between(0, 0.5), ...followUp };
}

function usual(dice: Dice): Draft {
  const summary = { winRatio: dice.spread(1.3, 2.4), tieProbability: dice.between(0.05, 0.5) };
  const clusters = { clusterSize: dice.whole(2, 40), icc: dice.spread(0.01, 0.15) };
  const unequal = dice.allocation();
  const study = {
    ...dice.oneOf<Draft>(
      { ...summary, ...unequal },
      {
        ...categories(dice),
        ...unequal,
        measure: dice.oneOf("win-ratio", "win-odds", "net-benefit", "win-probability"),
      },
      { ...hierarchy(dice), ...unequal },
      {
        ...dice.oneOf(summary, categories(dice)),
        ...clusters,
        ...unequal,
        ...dice.sometimes(0.4, { clusterSizeCv: dice.between(0.1, 1) }),
      },
      { ...categories(dice), ...clusters, assignment: dice.oneOf("within-cluster", "mixed") },
    ),
    ...dice.attrition(),
    ...dice.test(),
  };
  return { ...study, ...dice.sometimes(study.accrualTime || study.assignment === "mixed" ? 0 : 0.2, dice.looks()) };
}

/** Against a margin, or with several arms. */
const restated = (dice: Dice): Draft => ({
  ...dice.oneOf<Draft>(
    { winRatio: dice.between(1, 1.2), tieProbability: dice.between(0.05, 0.5), margin: dice.between(0.6, 0.8) },
    { ...categories(dice), oddsRatio: 1, margin: dice.between(0.38, 0.44) },
    { ...categories(dice), oddsRatio: undefined, ...armsKeys(dice, () => ({ oddsRatio: dice.spread(1.8, 3) })) },
  ),
  ...dice.sometimes(0.3, { clusterSize: dice.whole(5, 30), icc: dice.spread(0.01, 0.1) }),
  ...dice.attrition(),
  ...dice.test(),
});

export default (dice: Dice): Draft => dice.oneOf(usual, usual, usual, restated)(dice);
