import { hasEffect } from "../../src/estimators/smart/aims.ts";
import { codesOf, structureOf } from "../../src/estimators/smart/structure.ts";
import { refuse } from "../../src/study/errors.ts";
import type { Draft } from "../../src/study/fields.ts";
import { forEditing, formatShare } from "../../src/study/format.ts";
import { sizeCurve, type Scenario } from "../core/curve.ts";
import type { Design } from "../core/design.ts";
import { continuousWays } from "../shared/effect.ts";
import { withRelativeEffects } from "../shared/relative-effect.ts";
import { analysesOf, assumedAnalysis, completeAnalysis } from "../shared/smart/analyses.ts";
import { checkSmart } from "../shared/smart/checks.ts";
import { isContinuous, smartAssumptions, smartDepartures, solvableEffects } from "../shared/smart/inputs.ts";
import { visitMeans } from "../shared/smart/placement.ts";
import { hasResponseRates } from "../shared/smart/plan.ts";
import { smartNarrative } from "../shared/smart/wording.ts";
import { formula, people } from "./formula.ts";
import { fields, type Smart } from "./inputs.ts";
import { cellVariances, covariateSlope, errorVariances } from "./outcomes.ts";
import { wordsOf } from "./wording.ts";

/** The cells that the simpler inputs imply, rounded to be edited. */
function startingCells(draft: Draft): Draft {
  const study = draft as unknown as Smart;
  if (!hasResponseRates(study) || !isContinuous(draft) || study.regimeCovariance) return {};
  const [means, variances] = [visitMeans(study), cellVariances(study)];
  const cells = structureOf(study).cells.map((cell, at) => {
    const course = means.map((atVisit) => forEditing(atVisit[at]));
    return { ...codesOf(cell), mean: course.length > 1 ? course : course[0], variance: forEditing(variances[at]) };
  });
  return { cells, covariateSlope: forEditing(covariateSlope(study)) };
}

/** The assumed response rate between a lower and a higher one, where it enters the formula. */
function responseScenarios({
  responseRate: rate,
  outcome,
  aim,
  smartType,
  regimeCovariance,
  bound,
}: Smart): Scenario<Smart>[] {
  const isMoot =
    (outcome === "survival" && bound !== "sharp") ||
    aim === "first-stage" ||
    (aim === "regimes" && smartType === "full");
  if (typeof rate !== "number" || isMoot || regimeCovariance) return [{ label: "As specified" }];
  const rates = new Set([Math.max(rate / 2, rate - 0.1), rate, Math.min((1 + rate) / 2, rate + 0.1)]);
  return [...rates].map((responseRate) => ({
    label: `Response ${formatShare(responseRate)}`,
    ...(responseRate !== rate && { change: { responseRate } }),
  }));
}

function check(study: Smart): void {
  if (study.outcome === "survival" && study.aim !== "regimes")
    refuse("aim", `\`aim\` is "${study.aim}", but must be "regimes" when \`outcome\` is "survival".`);
  checkSmart(study, people);
  if (study.responseGap) errorVariances(study);
}

/** The usual trial. Trees, margins and the other aims are in additions.ts. */
export const usualSmart: Design<Smart> = {
  id: "smart",
  title: "SMART",
  summary: "People are randomised, and some are randomised again once their response is known.",
  shelf: "adaptive",
  place: 1,
  question: "How many people are needed to compare adaptive strategies, screen for the best, or run a pilot?",
  fields,
  assumptions: [...smartAssumptions, "hazardRatio", "eventProbability", "r2Individual", "iac", "correlation"],
  populationFields: smartDepartures,
  analysisAssumptions: ["correlation"],
  alternatives: [
    {
      label: "Give the effect as",
      when: isContinuous,
      ways: [...continuousWays, { label: "The outcome on each treatment path", keys: ["cells"], start: startingCells }],
    },
  ],
  examples: [
    {
      title: "Two strategies, continuous outcome",
      about:
        "An illustration: non-responders are randomised again, and two regimes that start differently are compared.",
      study: { responseRate: 0.4, effectSize: 0.4 },
    },
    {
      title: "Binary outcome",
      about: "An illustration, whose size agrees with the SMARTsize calculator of Seewald and Kidwell.",
      study: { outcome: "binary", responseRate: 0.4, treatedRisk: 0.6, controlRisk: 0.4 },
    },
    {
      title: "Repeated measures",
      about: "An illustration with three visits, whose size agrees with Seewald's rmSMARTSize.",
      study: { responseRate: 0.4, effectSize: 0.3, times: [0, 1, 2], iac: 0.3 },
    },
    {
      title: "Time to an event",
      about: "An illustration of Li and Murphy's bound. Simulation shows how much power it leaves to spare.",
      study: { outcome: "survival", responseRate: 0.4, hazardRatio: 0.6, eventProbability: 0.6 },
    },
  ],
  solvable: (draft) => ["n", ...solvableEffects(draft)],
  check,
  formula,
  sizes: people.sizes,
  analysesToCompare: (study) =>
    analysesOf(study, {
      "Bias-corrected, t": { method: "smart-gee" },
      "Bias-corrected, t, estimated weights": { method: "smart-gee", weights: "estimated" },
      "Plain sandwich, z": { method: "smart-gee", variance: "robust", test: "z" },
    }),
  assumedAnalysis,
  completeAnalysis,
  curve: (result, arithmetic) =>
    sizeCurve(result, arithmetic, { key: "n", label: fields.n.label }, responseScenarios(result.study)),
  narrate: (result) => smartNarrative(result, wordsOf(result)),
};

/** Without its additions, the design takes `cells` only for a continuous outcome. */
const cells = { ...fields.cells, applies: smartDepartures.skewness.applies };

export default withRelativeEffects({ ...usualSmart, fields: { ...fields, cells } }, hasEffect);
