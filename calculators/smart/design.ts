import { structures } from "../../src/estimators/smart/structure.ts";
import type { Draft } from "../../src/study/fields.ts";
import { forEditing, formatShare } from "../../src/study/format.ts";
import type { Analysis } from "../../src/study/results.ts";
import { sizeCurve, type Scenario } from "../core/curve.ts";
import type { Design } from "../core/design.ts";
import { continuousWays } from "../shared/effect.ts";
import { goals, isSlow, labelledCurve } from "../shared/smart/goals.ts";
import { isContinuous, isNoPilot, smartAssumptions, smartDepartures, solvableEffects } from "../shared/smart/inputs.ts";
import { withRelativeEffects } from "../shared/relative-effect.ts";
import { check } from "./checks.ts";
import { formula, sizes } from "./formula.ts";
import { fields, type Smart } from "./inputs.ts";
import { cellVariances, covariateSlope, visitMeans } from "./outcomes.ts";
import { narrate } from "./wording.ts";

/** The cells that the simpler inputs imply, rounded to be edited. */
function startingCells(draft: Draft): Draft {
  const study = draft as unknown as Smart;
  if (study.responseRate === undefined || !isContinuous(draft)) return {};
  const [means, variances] = [visitMeans(study), cellVariances(study)];
  const cells = structures[study.smartType].cells.map(({ a1, response, a2 }, cell) => {
    const course = means.map((atVisit) => forEditing(atVisit[cell]));
    return {
      a1,
      response,
      ...(a2 && { a2 }),
      mean: study.times ? course : course[0],
      variance: forEditing(variances[cell]),
    };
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
}: Smart): Scenario<Smart>[] {
  const isMoot = outcome === "survival" || aim === "first-stage" || (aim === "regimes" && smartType === "full");
  if (typeof rate !== "number" || isMoot || regimeCovariance) return [{ label: "As specified" }];
  const rates = new Set([Math.max(rate / 2, rate - 0.1), rate, Math.min((1 + rate) / 2, rate + 0.1)]);
  return [...rates].map((responseRate) => ({
    label: `Response ${formatShare(responseRate)}`,
    ...(responseRate !== rate && { change: { responseRate } }),
  }));
}

function analysesToCompare(study: Smart): Record<string, Analysis> {
  if (study.aim === "pilot") return { "Paths filled": { method: "smart-pilot" } };
  if (study.outcome === "survival") return { "Weighted Cox": { method: "smart-cox" } };
  if (study.times) {
    const method = "smart-longitudinal-gee";
    const corrected = { method, variance: "md", test: "t" };
    return {
      "All regimes, bias-corrected, t": corrected,
      "All regimes, plain sandwich, z (Seewald)": { method },
      "All regimes, independence": { ...corrected, correlation: "independence" },
      "Two regimes, piecewise (Li)": { method, model: "piecewise" },
      "Two regimes, piecewise, estimated weights": { method, model: "piecewise", weights: "estimated" },
    };
  }
  return {
    "Bias-corrected, t": { method: "smart-gee" },
    "Bias-corrected, t, estimated weights": { method: "smart-gee", weights: "estimated" },
    "Plain sandwich, z": { method: "smart-gee", variance: "robust", test: "z" },
  };
}

const smart: Design<Smart> = {
  id: "smart",
  title: "SMART",
  summary: "People are randomised, and some are randomised again once their response is known.",
  shelf: "adaptive",
  place: 1,
  question: "How many people are needed to compare adaptive strategies, screen for the best, or run a pilot?",
  fields,
  assumptions: [
    ...smartAssumptions,
    ...["controlRisk", "treatedRisk", "hazardRatio", "eventProbability", "r2Individual", "iac", "correlation"],
  ],
  populationFields: smartDepartures,
  analysisAssumptions: ["correlation"],
  alternatives: [
    {
      label: "Give the effect as",
      when: isContinuous,
      ways: [...continuousWays, { label: "The outcome on each treatment path", keys: ["cells"], start: startingCells }],
    },
  ],
  idleKeys: ({ aim }) => (aim === "pilot" ? ["alpha", "sides", "test", "df"] : []),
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
    {
      title: "Screen for the best regime",
      about: "An illustration: exclude the three regimes that fall 0.4 standard deviations short of the best.",
      study: { aim: "best-regime", responseRate: 0.4, effectSize: 0.4 },
    },
    {
      title: "A pilot SMART",
      about: "A worked example of the pilot calculator of Kim, Ionides and Almirall (2016).",
      study: { aim: "pilot", responseRate: 0.7, minPerCell: 4 },
    },
  ],
  solvable(draft) {
    if (draft.aim !== "pilot" && draft.outcome === "binary") return ["n", "treatedRisk"];
    return draft.aim !== "pilot" && draft.outcome === "survival"
      ? ["n", "hazardRatio"]
      : ["n", ...solvableEffects(draft)];
  },
  check,
  formula,
  isSlow,
  sizes,
  goals,
  analysesToCompare,
  curve: (result, arithmetic) =>
    labelledCurve(
      result.study,
      sizeCurve(result, arithmetic, { key: "n", label: fields.n.label }, responseScenarios(result.study)),
    ),
  narrate,
};

export default withRelativeEffects(smart, isNoPilot.when);
