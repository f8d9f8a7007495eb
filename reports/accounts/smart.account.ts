import type { Comparison } from "../../calculators/core/power.ts";
import { designSentence } from "../../calculators/shared/smart/wording.ts";
import type { SmartDetails } from "../../calculators/smart/formula.ts";
import type { Smart } from "../../calculators/smart/inputs.ts";
import type { Calculation } from "../../src/study/results.ts";
import { ensured } from "../../src/study/validate.ts";
import { given, step, type Step } from "../equations/steps.ts";
import { unpublished, type Accounting, type Sentences } from "./account.ts";
import { analysedSteps, powerSteps } from "./power-steps.ts";
import { extensions, factorSteps, goalAccount, pathGeneration, smartEstimand, varianceSteps } from "./smart-aims.ts";

function outcomeSteps({ study, details }: Calculation<Smart>): Step[] {
  const { effect, scaledVariance, sharedStartFactor, smartFactor } = details as unknown as SmartDetails;
  const S = (...formulas: string[]): Step =>
    step("S", "the variance of the estimate, times the number analysed,", formulas, scaledVariance);
  if (study.outcome === "survival") {
    return [
      given("H", "the hazard ratio", study.hazardRatio),
      given("F", "the sum of the two regimes' largest weights", smartFactor),
      given("p", "the chance of an observed event", study.eventProbability),
      step("δ", "the log hazard ratio", "ln(H)"),
      S("F / p"),
    ];
  }
  if (study.outcome === "binary") {
    return [
      given("p_1", "the risk under the first of the two compared", study.treatedRisk),
      given("p_0", "the risk under the second", study.controlRisk),
      ...factorSteps(study, details),
      step("δ", "the log odds ratio", "ln(p_1 * (1 - p_0) / (p_0 * (1 - p_1)))"),
      S(
        "2 * (2 - r_A) / (p_1 * (1 - p_1)) + 2 * (2 - r_B) / (p_0 * (1 - p_0))",
        "F / 2 * (1 / (p_1 * (1 - p_1)) + 1 / (p_0 * (1 - p_0)))",
      ),
    ];
  }
  return [
    given("δ", study.cells ? "the difference in means" : "the standardised effect", effect),
    ...factorSteps(study, details),
    given("ρ", "the correlation between visits", study.iac),
    given("R", "the share of the variance that the covariate explains", study.r2Individual),
    study.times
      ? S("F * (1 - ρ^2)", "(1 - ρ) * (F * (1 + 2 * ρ) + 4 * ρ^2) / (1 + ρ)")
      : S(`F${study.r2Individual ? " * (1 - R)" : ""}${sharedStartFactor ? " + E * δ^2" : ""}`),
  ];
}

function stepsOf(result: Calculation<Smart>, comparison: Comparison): Step[] {
  const { study } = result;
  const { scaledVariance, analysedParticipants } = result.details as unknown as SmartDetails;
  return [
    ...analysedSteps(study.n, study.attrition),
    ...outcomeSteps(result),
    ...varianceSteps("n", analysedParticipants, comparison.information * ensured(scaledVariance)),
    ...powerSteps(study, comparison),
  ];
}

function methodsOf(study: Smart, result?: Calculation<Smart>): Sentences {
  const shared = extensions(study, result?.details);
  if (study.outcome === "survival") {
    return [
      "The formula is the bound of Li and Murphy (2011), derived again for Trialwright and not checked against their tables. It takes everyone to be randomised twice, and so understates the power.",
      unpublished(...shared),
    ];
  }
  if (study.outcome === "binary")
    return [
      "The formula for two regimes is that of Kidwell et al. (2018).",
      unpublished(study.aim !== "regimes" && "its extension to this aim", ...shared),
    ];
  if (study.times) {
    const isPublished = study.times.length === 3 && study.correlation === "exchangeable";
    return [
      result && "The formula for three equally correlated visits is that of Seewald et al. (2020).",
      "The weighted analysis of repeated measures follows Li (2017).",
      unpublished(
        result && !isPublished && "the variance for this schedule of visits",
        "the estimator of the working correlation",
        ...shared,
      ),
    ];
  }
  return [
    "The variance of weighted means follows Chakraborty and Moodie (2013).",
    unpublished(result && study.cells && "the variance from each path's outcome", ...shared),
  ];
}

const account: Accounting<Smart> = ({ study, result, comparison }) => {
  const isStandardised = !study.cells && study.difference === undefined && (study.sd ?? 1) === 1;
  const unit = `, in ${isStandardised ? "standard deviations" : "{unit}"}`;
  const outcome = study.outcome ?? "continuous";
  const common = {
    opening: [designSentence(study, "participants")],
    generation: [
      pathGeneration(study, "participant"),
      study.aim !== "pilot" &&
        (study.times
          ? "A person's outcomes were jointly normal with the stated correlation, which did not depend on response."
          : {
              continuous: "Outcomes were normal.",
              binary: "Outcomes were Bernoulli, with a risk that did not depend on response.",
              survival:
                "Times were exponential and censored at the end of follow-up; an early event left no second stage.",
            }[outcome]),
    ],
  };
  const goal = goalAccount(study, study.n, "participants");
  if (goal) return { ...common, ...goal };
  return {
    ...common,
    estimand:
      outcome === "continuous"
        ? smartEstimand(study, "difference in the mean", `${study.times ? " at the last visit" : ""}${unit},`)
        : smartEstimand(study, outcome === "binary" ? "odds ratio" : "hazard ratio"),
    scale: { continuous: `difference in means${unit}`, binary: "log odds ratio", survival: "log hazard ratio" }[
      outcome
    ],
    steps: result && comparison && stepsOf(result, comparison),
    methods: methodsOf(study, result),
  };
};

export default account;
