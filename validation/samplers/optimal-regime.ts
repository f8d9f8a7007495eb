import type { Draft } from "../../src/study/fields.ts";
import type { Dice } from "../sampler.ts";

/** The default procedure, given the true SD of the regime's value. */
export default (dice: Dice): Draft => ({
  ...dice.oneOf<Draft>(
    { valueSd: dice.spread(2, 8), difference: dice.spread(0.7, 2) },
    { scenario: "rose-normal", setting: dice.oneOf(1, 2, 3, 4), difference: dice.spread(0.6, 2) },
  ),
  ...dice.sometimes(0.25, { attrition: dice.between(0.05, 0.2) }),
  power: dice.oneOf(0.8, 0.9),
  sides: dice.oneOf(1, 1, 2),
});
