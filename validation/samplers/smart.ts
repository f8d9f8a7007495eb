import { hasEffect } from "../../src/estimators/smart/aims.ts";
import type { Draft } from "../../src/study/fields.ts";
import type { Dice } from "../sampler.ts";
import { anyComparison, anyMargin, anyShape, anyVisits, simpleShape } from "../smart-trees.ts";

const shape = (dice: Dice): Draft => anyShape(dice, 0.7);

const continuous = (dice: Dice): Draft => ({
  effectSize: dice.spread(0.2, 0.9),
  ...dice.sometimes(0.3, { r2Individual: dice.between(0.1, 0.5) }),
});

function regimeRisks(dice: Dice): Draft {
  const [low, gap] = [dice.between(0.2, 0.5), dice.between(0.12, 0.25)];
  const risks = [low + gap, low + gap / 4, low, low].map((risk) => Number(risk.toPrecision(3)));
  return { outcome: "binary", responseRate: dice.between(0.1, 0.5), regimeRisks: risks };
}

const kinds: Readonly<Record<string, (dice: Dice) => Draft>> = {
  continuous: (dice) => ({ ...shape(dice), ...anyComparison(dice), ...continuous(dice) }),
  responders: (dice) => ({ smartType: "responders", responseRate: dice.between(0.3, 0.8), ...continuous(dice) }),
  sharedStart: (dice) => ({ ...simpleShape(dice, 0.7), compare: ["1,1", "1,-1"], ...continuous(dice) }),
  binary: (dice) => ({ ...shape(dice), outcome: "binary", ...anyComparison(dice), ...dice.risks(1.8, 5) }),
  longitudinal: (dice) => {
    const visits = anyVisits(dice);
    const judged =
      (visits.times as number[]).length > 2 && dice.sometimes(0.3, { responseCorrelation: dice.oneOf(0.5, 1) });
    return { ...shape(dice), ...visits, effectSize: dice.spread(0.25, 0.8), iac: dice.between(0.1, 0.8), ...judged };
  },
  binaryVisits: (dice) => ({
    ...shape(dice),
    ...anyVisits(dice),
    outcome: "binary",
    ...dice.risks(1.8, 3.5),
    iac: dice.between(0.1, 0.45),
  }),
  survival: (dice) => ({
    ...shape(dice),
    outcome: "survival",
    hazardRatio: dice.spread(0.35, 0.7),
    eventProbability: dice.between(0.3, 0.9),
    bound: dice.oneOf("conservative", "sharp"),
  }),
  margin: (dice) => {
    const risk = dice.between(0.3, 0.8);
    const ofRisks = { outcome: "binary", controlRisk: risk, treatedRisk: risk, margin: -dice.between(0.1, 0.2) };
    return {
      ...shape(dice),
      ...anyComparison(dice),
      ...dice.oneOf<Draft>(anyMargin(dice, dice.spread(0.25, 0.7)), ofRisks),
    };
  },
  allRegimes: (dice) => ({
    aim: dice.oneOf("best-regime", "omnibus"),
    ...dice.oneOf({ ...simpleShape(dice, 0.7), ...continuous(dice) }, regimeRisks(dice)),
  }),
};

/** Some of the studies that test one effect against one null get interim looks. */
export function perhapsMonitored(dice: Dice, study: Draft): Draft {
  const canLook = hasEffect(study) && study.outcome !== "survival" && !Array.isArray(study.margin);
  return { ...study, ...dice.sometimes(canLook ? 0.15 : 0, dice.looks()) };
}

export default (dice: Dice): Draft => {
  const kind = dice.oneOf(
    "continuous",
    "continuous",
    "binary",
    "longitudinal",
    "allRegimes",
    "pilot",
    ...Object.keys(kinds),
  );
  if (kind === "pilot") {
    const { allocation, secondAllocation, ...equal } = shape(dice);
    return { ...equal, ...dice.test(), aim: "pilot", minPerCell: dice.whole(2, 6) };
  }
  return perhapsMonitored(dice, {
    ...dice.test(),
    ...dice.attrition(),
    ...dice.sometimes(0.3, { randomisation: "blocked" }),
    ...kinds[kind](dice),
  });
};
