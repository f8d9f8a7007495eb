import type { Draft } from "../../src/study/fields.ts";
import type { Dice } from "../sampler.ts";
import { likeRisks, survivalInputs } from "./two-arm.ts";

export default (dice: Dice): Draft => ({
  ...dice.oneOf<Draft>(
    {
      effectSize: dice.spread(0.2, 0.8),
      icc: dice.spread(0.005, 0.2),
      ...dice.sometimes(0.3, { r2Cluster: dice.between(0.1, 0.6) }),
      ...dice.sometimes(0.3, { r2Individual: dice.between(0.1, 0.6) }),
    },
    { outcome: "binary", ...dice.risks(1.5, 4), icc: dice.spread(0.005, 0.2) },
    { outcome: "count", ...dice.rates(1.2, 2.2), rateCv: dice.between(0.1, 0.5) },
    { ...survivalInputs(dice), icc: dice.spread(0.005, 0.15) },
    dice.oneOf<Draft>(
      { ...likeRisks(dice), icc: dice.spread(0.005, 0.1) },
      { effectSize: 0, margin: -dice.between(0.2, 0.5), icc: dice.spread(0.005, 0.2) },
    ),
  ),
  ...dice.clusterSizes(100),
  ...dice.attrition(),
  ...dice.allocation(),
  ...dice.test(),
});
