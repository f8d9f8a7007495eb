import { iacOf, isBinary, timesOf } from "../../calculators/shared/smart/study.ts";
import { hasThreeLikeVisits } from "../../calculators/shared/smart/visits.ts";
import { designSentence } from "../../calculators/shared/smart/wording.ts";
import type { SmartDetails } from "../../calculators/smart/formula.ts";
import type { Smart } from "../../calculators/smart/inputs.ts";
import type { Calculation } from "../../src/study/results.ts";
import { given, step, type Step } from "../equations/steps.ts";
import { unpublished, type Accounting, type Sentences } from "./account.ts";
import { analysedSteps } from "./power-steps.ts";
import { binaryForms, effectAccount, effectSteps, extensions, factorSteps, goalAccount } from "./smart-aims.ts";
import { lastSteps, marginSource, pathGeneration } from "./smart-aims.ts";

function outcomeSteps(result: Calculation<Smart>): Step[] {
  const { study, details } = result;
  const { scaledVariance, sharedStartFactor, smartFactor } = details as unknown as SmartDetails;
  const S = (...formulas: string[]): Step =>
    step("S", "the variance of the estimate, times the number analysed,", formulas, scaledVariance);
  if (study.outcome === "survival") {
    const weights = study.bound === "sharp" ? "mean squared weights at an event" : "largest weights";
    return [
      given("H", "the hazard ratio", study.hazardRatio),
      given("F", `the sum of the two regimes' ${weights}`, smartFactor),
      given("p", "the chance of an observed event", study.eventProbability),
      step("δ", "the log hazard ratio", "ln(H)"),
      S("F / p"),
    ];
  }
  const continuousForms = timesOf(study)
    ? ["F * (1 - ρ^2)", "(1 - ρ) * (F * (1 + 2 * ρ) + 4 * ρ^2) / (1 + ρ)"]
    : [`F${study.r2Individual ? " * (1 - R)" : ""}${sharedStartFactor ? " + E * δ^2" : ""}`];
  return [
    ...effectSteps(result),
    ...factorSteps(study, details),
    given("ρ", "the correlation between visits", iacOf(study)),
    given("R", "the share of the variance that the covariate explains", study.r2Individual),
    S(...(isBinary(study) ? binaryForms() : continuousForms)),
  ];
}

function methodsOf(study: Smart, result?: Calculation<Smart>): Sentences {
  const shared = result ? extensions(study, result.details) : [];
  if (study.outcome === "survival") {
    return study.bound === "sharp"
      ? [
          "Weights that change at the second randomisation are those of Kidwell and Wahed (2013).",
          unpublished("the formula for them, from the bound of Li and Murphy (2011)", ...shared),
        ]
      : [
          "The formula is the bound of Li and Murphy (2011), derived again for Trialwright and not checked against their tables. It takes everyone to be randomised twice, and so understates the power.",
          unpublished(...shared),
        ];
  }
  if (timesOf(study)) {
    return [
      result &&
        "The formula for three equally correlated visits of a continuous outcome is that of Seewald et al. (2020).",
      isBinary(study) && "With a baseline alone, the sizes for a binary outcome are within 1% of those of Dziak et al.",
      "The weighted analysis of repeated measures follows Li (2017).",
      unpublished(
        result && !hasThreeLikeVisits(study) && "the variance for these visits",
        "the estimator of the working correlation",
        ...shared,
      ),
    ];
  }
  if (isBinary(study) && study.margin === undefined)
    return [
      "The formula for two regimes is that of Kidwell et al. (2018).",
      unpublished(study.aim !== "regimes" && "its extension to this aim", ...shared),
    ];
  return ["The variance of weighted means follows Chakraborty and Moodie (2013).", unpublished(...shared)];
}

const outcomeGeneration = (study: Smart): string =>
  ({
    continuous: timesOf(study)
      ? "A person's outcomes were jointly normal, with the stated correlation."
      : "Outcomes were normal.",
    binary: timesOf(study)
      ? "A person's outcomes were a normal series that was cut at each visit's risk, and had the stated correlation."
      : "Outcomes were Bernoulli, with the risk of the person's path.",
    survival: "Times were exponential and censored at the end of follow-up; an early event left no second stage.",
  })[study.outcome ?? "continuous"];

const account: Accounting<Smart> = ({ study, result, comparison }) => {
  const common = {
    opening: [designSentence(study, "participants")],
    generation: [...pathGeneration(study, "participant"), study.aim !== "pilot" && outcomeGeneration(study)],
  };
  const goal = goalAccount(study, study.n, "participants");
  if (goal) return { ...common, ...goal };
  return {
    ...common,
    ...effectAccount(study),
    steps: result &&
      comparison && [
        ...analysedSteps(study.n, study.attrition),
        ...outcomeSteps(result),
        ...lastSteps(result, comparison, "n", Number(result.details.analysedParticipants)),
      ],
    methods: [...methodsOf(study, result), marginSource(study)],
  };
};

export default account;
