import type { Draft } from "../../src/study/fields.ts";
import type { Dice } from "../sampler.ts";

export default (dice: Dice): Draft => ({
  ...dice.sometimes(0.4, { assignment: "cluster" }),
  hazardRatio: dice.oneOf(dice.spread(0.4, 0.8), dice.spread(1.25, 2.5)),
  ...dice.sometimes(0.4, { competingHazardRatio: dice.spread(0.7, 1.4) }),
  rates: [dice.spread(0.05, 0.6), dice.spread(0.03, 0.4)],
  followUp: dice.oneOf(1, 2, 3, 5),
  clusterSize: dice.whole(4, 100),
  ...dice.sometimes(0.5, { clusterSizeCv: dice.between(0.1, 1) }),
  centreVariances: [dice.spread(0.02, 0.5), dice.spread(0.02, 0.5)],
  ...dice.sometimes(0.6, { centreCorrelation: dice.between(-0.8, 0.4) }),
  ...dice.sometimes(0.5, { covariateEffects: [dice.between(-0.8, 0.8), dice.between(-0.8, 0.8)] }),
  ...dice.allocation(),
  ...dice.test(),
});
