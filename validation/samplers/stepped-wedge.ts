import type { Draft } from "../../src/study/fields.ts";
import type { Dice } from "../sampler.ts";

/** A trend is on the logit scale under the marginal formula, and in risk under the others. */
function binary(dice: Dice): Draft {
  const risks = dice.risks(1.3, 2.5);
  const room = Math.min(...[risks.controlRisk, risks.treatedRisk].flatMap((risk) => [Number(risk), 1 - Number(risk)]));
  const linear = { formula: dice.oneOf("gls", "ancova"), periodTrend: dice.between(-0.6 * room, 0.6 * room) };
  return { outcome: "binary", ...risks, ...dice.oneOf<Draft>({}, { periodTrend: dice.between(-0.6, 0.6) }, linear) };
}

const count = (dice: Dice): Draft => ({
  outcome: "count",
  ...dice.rates(1.15, 1.7),
  ...dice.sometimes(0.3, { periodTrend: dice.between(-0.4, 0.4) }),
});

const layout = (dice: Dice): Draft =>
  dice.oneOf<Draft>(
    { sequences: dice.whole(2, 8) },
    { sequences: dice.whole(3, 6) },
    { sequences: dice.whole(3, 6), transitionPeriods: 1 },
    { layout: "staircase", sequences: dice.whole(3, 8) },
    { layout: dice.oneOf("parallel-baseline", "crossover"), periods: dice.oneOf(2, 4) },
  );

const clustering = (dice: Dice): Draft => ({
  ...dice.clusterSizes(60),
  icc: dice.spread(0.005, 0.15),
  ...dice.sometimes(0.75, { cac: dice.between(0.5, 0.95), correlation: dice.oneOf("nested", "nested", "decay") }),
});

const usual = (dice: Dice): Draft => ({
  ...dice.oneOf<Draft>(
    { effectSize: dice.spread(0.15, 0.6), ...dice.sometimes(0.2, { r2Individual: dice.between(0.1, 0.5) }) },
    { effectSize: dice.spread(0.15, 0.6) },
    binary(dice),
    count(dice),
  ),
  ...dice.oneOf<Draft>(
    {},
    {},
    { sampling: "closed-cohort", iac: dice.between(0.1, 0.6) },
    { sampling: "open-cohort", iac: dice.between(0.1, 0.6), churn: dice.between(0.1, 0.6) },
  ),
  ...clustering(dice),
});

const conditional = (dice: Dice): Draft => ({
  ...dice.oneOf<Draft>({ outcome: "binary", ...dice.risks(1.3, 2.5) }, count(dice)),
  formula: "conditional",
  ...clustering(dice),
  ...dice.sometimes(0.4, { icc: undefined, clusterSd: dice.between(0.1, 0.8) }),
});

const survival = (dice: Dice): Draft => ({
  outcome: "survival",
  hazardRatio: Number((dice.spread(1.25, 2) ** dice.oneOf(1, -1)).toPrecision(3)),
  controlMedian: dice.spread(3, 30),
  followUp: dice.oneOf(0, 6, 12),
  accrualTime: 12,
  ...dice.sometimes(0.3, { dropoutRate: dice.spread(0.005, 0.03) }),
  clusterSize: dice.whole(2, 60),
  kendallTau: dice.spread(0.005, 0.1),
  cac: dice.between(0.4, 1),
});

function nested(dice: Dice): Draft {
  const icc = dice.spread(0.005, 0.08);
  return {
    ...dice.oneOf<Draft>({ effectSize: dice.spread(0.2, 0.6) }, binary(dice), count(dice)),
    subclusters: dice.whole(2, 6),
    subclusterSize: dice.whole(2, 12),
    icc,
    subclusterIcc: Number((icc + dice.spread(0.01, 0.2)).toPrecision(3)),
    cac: dice.between(0.5, 0.95),
    ...dice.sometimes(0.4, { subclusterCac: dice.oneOf(0, 1) }),
  };
}

/** The arms are truly alike, and the trial is to rule out a worse one. */
function nonInferior(dice: Dice): Draft {
  const [risk, rate] = [dice.between(0.15, 0.85), dice.spread(0.5, 4)];
  return {
    ...dice.oneOf<Draft>(
      { effectSize: 0, margin: -dice.spread(0.2, 0.5) },
      { outcome: "binary", controlRisk: risk, treatedRisk: risk, margin: dice.between(0.06, 0.14) * dice.oneOf(1, -1) },
      { outcome: "count", controlRate: rate, treatedRate: rate, margin: dice.between(1.2, 1.5) },
    ),
    ...clustering(dice),
  };
}

const oddSizes = (dice: Dice): Draft => ({
  effectSize: dice.spread(0.2, 0.6),
  ...clustering(dice),
  ...dice.oneOf<Draft>(
    { clusterSizeCv: dice.between(1, 1.8) },
    { clusterSizeCv: dice.between(0.2, 0.7), sizeEffect: dice.between(-0.2, 0.2) },
  ),
});

const batches = (dice: Dice): Draft => ({
  batches: dice.whole(2, 3),
  batchOffset: dice.whole(1, 4),
  batchPeriodEffects: dice.oneOf("batch", "batch", "calendar", "time-on-trial"),
});

/** A standard wedge, whose last period but one can hold a look. */
const canLook = (study: Draft): boolean =>
  Number(study.sequences) >= 3 &&
  [
    "layout",
    "baselinePeriods",
    "periodsPerStep",
    "transitionPeriods",
    "clusterAttrition",
    "sizeAdjustment",
    "sizeEffect",
    "effectModel",
    "hazardRatio",
  ].every((key) => study[key] === undefined) &&
  study.formula !== "ancova" &&
  !(Number(study.clusterSizeCv) >= 1);

export default function steppedWedge(dice: Dice): Draft {
  const kind = dice.oneOf(
    usual,
    usual,
    usual,
    usual,
    conditional,
    conditional,
    survival,
    nested,
    nonInferior,
    oddSizes,
  );
  const trial: Draft = { ...layout(dice), ...kind(dice), ...dice.attrition(), ...dice.test() };
  const isAncova = trial.formula === "ancova" || trial.sizeEffect !== undefined;
  const study = {
    ...trial,
    ...dice.sometimes(0.2, { ...batches(dice), ...(isAncova && { batchPeriodEffects: "batch" }) }),
    ...dice.oneOf<Draft>(
      {},
      {},
      {},
      {},
      {},
      { fill: "near-equal" },
      { fill: "best" },
      { randomisation: "stratified", strata: 2 },
    ),
    ...dice.sometimes(kind === survival ? 0 : 0.12, { clusterAttrition: dice.between(0.05, 0.25) }),
  };
  const looks = dice.sometimes(canLook(study) ? 0.3 : 0, { lookPeriods: [Number(study.sequences)], ...dice.rules() });
  return Object.fromEntries(Object.entries({ ...study, ...looks }).filter(([, value]) => value !== undefined));
}
