import type { Draft } from "../../src/study/fields.ts";
import type { Dice } from "../sampler.ts";

/** Leukaemia trials in months, in which frontline 1 is the better one. */
export default (dice: Dice): Draft => {
  const prognosis = -dice.between(0, 0.35);
  const regime = (frontline: number, salvages: string): string => `regime${frontline}${salvages}`;
  const salvages = dice.oneOf(["00", "00"], ["11", "11"], ["01", "01"], ["11", "00"], ["10", "00"]);
  const compare = [regime(1, salvages[0]), regime(0, salvages[1])];
  return {
    transitions: {
      resistance: [dice.between(0.5, 1.3), 0, 0],
      response: [dice.between(0.4, 0.9), 0, -dice.between(0, 0.2)],
      resistantDeath: [dice.between(1, 2), prognosis, dice.between(0, 0.3), dice.between(0, 0.3), dice.between(0, 0.3)],
      progression: [dice.between(2, 3), prognosis, dice.spread(0.25, 0.7), -dice.between(0, 0.3)],
      progressionDeath: [
        dice.between(0.8, 1.6),
        prognosis,
        dice.between(0, 0.3),
        0,
        dice.between(0, 0.4),
        dice.between(0, 0.3),
      ],
    },
    logSd: dice.between(0.25, 0.9),
    covariateMean: 0,
    covariateSd: 1,
    compare: dice.oneOf(compare, compare.toReversed()),
    ...dice.test(),
  };
};
