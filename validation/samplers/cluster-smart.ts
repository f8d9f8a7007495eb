import type { Draft } from "../../src/study/fields.ts";
import type { Dice } from "../sampler.ts";
import { perhapsMonitored } from "./smart.ts";
import { anyComparison, anyMargin, anyShape, anyVisits, simpleShape } from "../smart-trees.ts";

const shape = (dice: Dice): Draft => anyShape(dice, 0.6);

const continuous = (dice: Dice): Draft => ({
  effectSize: dice.spread(0.2, 0.8),
  ...dice.sometimes(0.3, { r2Cluster: dice.between(0.1, 0.6) }),
});

const binary = (dice: Dice): Draft => ({ outcome: "binary", ...dice.risks(1.8, 3.5) });

const kinds: Readonly<Record<string, (dice: Dice) => Draft>> = {
  continuous: (dice) => ({ ...shape(dice), ...anyComparison(dice), ...continuous(dice) }),
  binary: (dice) => ({ ...shape(dice), ...anyComparison(dice), ...binary(dice) }),
  visits: (dice) => ({
    ...shape(dice),
    ...anyVisits(dice),
    cac: dice.between(0.5, 0.95),
    ...dice.oneOf<Draft>(
      { effectSize: dice.spread(0.2, 0.6), iac: dice.between(0, 0.7) },
      { ...binary(dice), iac: dice.between(0, 0.35) },
    ),
  }),
  multilevel: (dice) => ({
    ...shape(dice),
    secondUnit: "person",
    ...anyComparison(dice),
    ...dice.oneOf(continuous, binary)(dice),
  }),
  margin: (dice) => ({ ...shape(dice), ...anyComparison(dice), ...anyMargin(dice, dice.spread(0.25, 0.6)) }),
  allRegimes: (dice) => ({ ...simpleShape(dice, 0.6), aim: dice.oneOf("best-regime", "omnibus"), ...continuous(dice) }),
};

export default (dice: Dice): Draft =>
  perhapsMonitored(dice, {
    ...dice.clusterSizes(50),
    icc: dice.spread(0.005, 0.2),
    ...dice.attrition(),
    ...dice.sometimes(0.4, { randomisation: "blocked" }),
    ...dice.test(),
    ...kinds[dice.oneOf("continuous", "continuous", "continuous", ...Object.keys(kinds))](dice),
  });
