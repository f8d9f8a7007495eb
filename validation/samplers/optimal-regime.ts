import { settingOf } from "../../calculators/optimal-regime/scenarios.ts";
import type { Draft } from "../../src/study/fields.ts";
import type { Dice } from "../sampler.ts";

/** Rose puts standard care below the best fixed regime. Here it is below the optimal one, so the gain is as stated. */
function inSetting(setting: number, difference: number): Draft {
  const standardCareMean = Number(settingOf({ scenario: "rose-normal", setting })?.optimalValue) - difference;
  return { scenario: "rose-normal", setting, difference, standardCareMean };
}

/** The default procedure, given the true SD of the regime's value. */
export default (dice: Dice): Draft => ({
  ...dice.oneOf<Draft>(
    { valueSd: dice.spread(2, 8), difference: dice.spread(0.7, 2) },
    inSetting(dice.oneOf(1, 2, 3, 4), dice.spread(0.6, 2)),
  ),
  ...dice.attrition(),
  power: dice.oneOf(0.8, 0.9),
  sides: dice.oneOf(1, 1, 2),
});
