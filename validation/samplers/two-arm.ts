import type { Draft } from "../../src/study/fields.ts";
import type { Dice } from "../sampler.ts";
import { questions, visitKeys } from "./shared/questions.ts";

export const survivalInputs = (dice: Dice): Draft => ({
  outcome: "survival",
  hazardRatio: dice.between(0.3, 0.8),
  controlMedian: dice.spread(6, 120),
  accrualTime: dice.oneOf(0, 12, 24),
  followUp: dice.oneOf(12, 24),
  ...dice.sometimes(0.3, { dropoutRate: dice.spread(0.002, 0.02) }),
});

/** Two arms of one risk, and a margin that is a modest share of its standard deviation. */
export function likeRisks(dice: Dice): Draft {
  const risk = dice.risk();
  const margin = Number((dice.between(0.2, 0.45) * Math.sqrt(risk * (1 - risk))).toPrecision(2));
  return { outcome: "binary", controlRisk: risk, treatedRisk: risk, margin: risk < 0.5 ? margin : -margin };
}

/** Strata, pairs, sites, a baseline, groups or subgroups. */
function structured(dice: Dice): Draft {
  const means = { effectSize: dice.spread(0.25, 0.8) };
  const risks = { outcome: "binary", ...dice.risks(2, 5) };
  const baseline = { baseline: dice.oneOf("ancova", "change"), baselineCorrelation: dice.between(0.3, 0.8) };
  const strata = { randomisation: "stratified", strata: dice.whole(2, 8) };
  const groups = {
    treatedGroupSize: dice.whole(4, 12),
    treatedIcc: dice.spread(0.01, 0.15),
    ...dice.sometimes(0.3, { controlGroupSize: 4, controlIcc: 0.02 }),
  };
  return {
    ...dice.oneOf<Draft>(
      { ...means, ...baseline },
      { ...means, ...strata, r2Strata: dice.between(0, 0.4), ...dice.sometimes(0.5, baseline) },
      { ...dice.oneOf<Draft>(risks, survivalInputs(dice)), ...strata },
      { ...means, randomisation: "matched", r2Strata: dice.between(0.1, 0.6) },
      {
        ...means,
        randomisation: "stratified",
        stratumSize: 2 * dice.whole(3, 20),
        r2Strata: dice.between(0, 0.3),
        effectSd: dice.between(0, 0.3),
      },
      { ...dice.oneOf<Draft>(means, risks), ...groups },
      { effectSize: dice.spread(0.5, 1.2), aim: "subgroups", subgroupShare: dice.between(0.2, 0.6) },
    ),
    ...dice.attrition(),
    ...dice.test(),
  };
}

const plain = (dice: Dice): Draft => ({
  ...dice.oneOf<Draft>(
    {
      effectSize: dice.spread(0.2, 1.5),
      ...dice.sometimes(0.3, { r2Individual: dice.between(0.1, 0.6) }),
      ...dice.sometimes(0.3, { treatedSd: dice.spread(0.5, 2) }),
      ...dice.sometimes(0.2, { margin: -dice.between(0.1, 0.3) }),
    },
    { outcome: "binary", ...dice.risks(1.5, 5) },
    { outcome: "count", ...dice.rates(1.2, 2.5), dispersion: dice.between(0, 1.5) },
    survivalInputs(dice),
    dice.oneOf(likeRisks(dice), { ...survivalInputs(dice), hazardRatio: 1, margin: dice.between(1.3, 1.8) }),
  ),
  ...dice.attrition(),
  ...dice.allocation(),
  ...dice.sometimes(0.15, { randomisation: "simple" }),
  ...dice.test(),
});

/** Survival as protocols state it, or counts with dropout. */
function overTime(dice: Dice): Draft {
  const median = dice.spread(6, 48);
  const survival = {
    outcome: "survival",
    hazardRatio: dice.between(0.45, 0.75),
    ...dice.oneOf<Draft>(
      { controlMedian: median, ...dice.sometimes(0.6, { shape: dice.spread(0.6, 2) }) },
      { controlSurvival: dice.between(0.3, 0.85), landmark: 12 },
      { controlHazards: [{ duration: 6, rate: dice.spread(0.02, 0.1) }, { rate: dice.spread(0.01, 0.08) }] },
    ),
    ...dice.oneOf<Draft>(
      { accrualRate: dice.whole(10, 40) },
      { accrual: [{ duration: 6, rate: 1 }, { rate: 3 }], accrualTime: 24 },
    ),
    followUp: dice.oneOf(12, 24),
    ...dice.sometimes(0.4, { dropout: { share: dice.between(0.02, 0.15), time: 12 } }),
  };
  return {
    ...dice.oneOf<Draft>(
      { ...survival, ...dice.sometimes(0.5, dice.looks()) },
      { ...survival, effectDelay: dice.between(1, 4), ...dice.sometimes(0.3, dice.looks()) },
      { ...survival, effectCurve: [{ duration: 12, share: 1 }, { share: 0.5 }] },
      { ...survival, formula: "rmst", landmark: 12 },
      {
        outcome: "count",
        ...dice.rates(1.2, 2.5),
        dispersion: dice.between(0, 1.5),
        dropoutRate: dice.between(0.1, 0.6),
      },
    ),
    ...dice.test(),
  };
}

const monitored = (dice: Dice): Draft => ({ ...plain(dice), ...dice.looks() });

const slopes = (dice: Dice): Draft => ({
  ...{ times: dice.oneOf([0, 1, 2], [0, 0.5, 1, 1.5, 2]), contrast: "slope", difference: dice.spread(0.6, 2) },
  ...{ interceptVariance: dice.spread(5, 50), slopeVariance: dice.spread(0.5, 4), residualVariance: dice.spread(2, 8) },
});

function restated(dice: Dice): Draft {
  const exact = { outcome: "binary", ...dice.risks(2, 5), formula: dice.oneOf("fisher", "continuity-corrected") };
  const other = questions(dice, dice.oneOf(visitKeys, visitKeys, slopes)(dice));
  return dice.oneOf(other, other, other, other, { ...exact, ...dice.allocation(), ...dice.test() });
}

export default (dice: Dice): Draft =>
  dice.oneOf(plain, plain, structured, monitored, overTime, restated, restated)(dice);
