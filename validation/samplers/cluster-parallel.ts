import type { Draft } from "../../src/study/fields.ts";
import type { Dice } from "../sampler.ts";
import { questions, visitKeys } from "./shared/questions.ts";
import { likeRisks, survivalInputs } from "./two-arm.ts";

/** A k, strata, pairs, sites, a constraint, three levels, a baseline, lost clusters or subgroups. */
function structured(dice: Dice): Draft {
  const icc = dice.spread(0.01, 0.2);
  const means = { effectSize: dice.spread(0.25, 0.7), icc };
  const risks: Draft = { outcome: "binary", ...dice.risks(1.8, 4) };
  const either = dice.oneOf<Draft>(means, { ...risks, icc });
  const r2Strata = either.outcome ? undefined : dice.between(0, 0.6);
  const riskCv =
    dice.between(0.2, 0.7) *
    Math.min(1, Math.sqrt(1 / Math.max(Number(risks.controlRisk), Number(risks.treatedRisk)) - 1));
  const cohort = dice.sometimes(0.5, { sampling: "closed-cohort", iac: dice.between(0.2, 0.5) });
  return {
    ...dice.clusterSizes(60),
    ...dice.oneOf<Draft>(
      { ...risks, riskCv: Number(riskCv.toPrecision(2)), ...dice.sometimes(0.5, { randomisation: "matched" }) },
      { ...either, r2Strata, randomisation: "stratified", strata: dice.whole(2, 5) },
      { ...either, r2Strata, randomisation: "matched" },
      {
        ...means,
        randomisation: "stratified",
        stratumSize: dice.oneOf(4, 6),
        r2Strata: dice.between(0, 0.5),
        effectSd: dice.between(0, 0.2),
      },
      {
        ...means,
        randomisation: "constrained",
        clusterCovariates: dice.whole(1, 3),
        r2Cluster: dice.between(0.1, 0.6),
      },
      {
        ...either,
        clusterSize: undefined,
        subclusters: dice.whole(2, 5),
        subclusterSize: dice.whole(3, 15),
        subclusterIcc: Number((icc + dice.between(0.02, 0.15)).toPrecision(3)),
      },
      { ...either, baseline: dice.oneOf("ancova", "change"), cac: dice.between(0.5, 0.95), ...cohort },
      {
        effectSize: dice.spread(0.4, 1),
        icc,
        aim: "subgroups",
        subgroupShare: dice.between(0.2, 0.6),
        subgroupIcc: dice.oneOf(0, dice.between(0, 0.3), 1),
      },
    ),
    ...dice.sometimes(0.25, { clusterAttrition: dice.between(0.05, 0.2) }),
    ...dice.attrition(),
    ...dice.test(),
  };
}

const plain = (dice: Dice): Draft => ({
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

function monitored(dice: Dice): Draft {
  const study = plain(dice);
  const key = Number(study.clusterSize) >= 12 ? dice.oneOf("looks", "looksWithinClusters") : "looks";
  return study.outcome === "survival" ? study : { ...study, ...dice.looks(key) };
}

function restated(dice: Dice): Draft {
  const study = questions(dice, { ...visitKeys(dice), cac: dice.between(0.5, 0.95) });
  const unequal = dice.sometimes(0.4, { clusterSizeCv: dice.between(0.1, study.times ? 0.7 : 1) });
  return { ...study, icc: dice.spread(0.01, 0.15), clusterSize: dice.whole(5, 40), ...unequal };
}

export default (dice: Dice): Draft =>
  dice.oneOf(plain, plain, structured, structured, monitored, restated, restated)(dice);
