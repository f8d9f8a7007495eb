import type { Draft } from "../../src/study/fields.ts";
import type { Dice } from "../sampler.ts";

export default (dice: Dice): Draft => ({
  smartType: dice.oneOf("prototypical", "prototypical", "adept", "full"),
  aim: dice.oneOf("regimes", "regimes", "first-stage", "second-stage"),
  responseRate: dice.oneOf<unknown>(dice.between(0.1, 0.6), [dice.between(0.1, 0.6), dice.between(0.1, 0.6)]),
  effectSize: dice.spread(0.2, 0.8),
  ...dice.clusterSizes(50),
  icc: dice.spread(0.005, 0.2),

  ...dice.sometimes(0.3, { r2Cluster: dice.between(0.1, 0.6) }),
  ...dice.attrition(),
  ...dice.allocation(),
  ...dice.sometimes(0.4, { randomisation: "blocked" }),
  ...dice.test(),
  ...dice.sometimes(0.15, { aim: "best-regime", smartType: dice.oneOf("prototypical", "adept") }),
});
