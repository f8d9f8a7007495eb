import type { NoncomplianceDetails } from "../../calculators/noncompliance-survival/formula.ts";
import { hasCovariate, type Noncompliance } from "../../calculators/noncompliance-survival/inputs.ts";
import { given, step, type Step } from "../equations/steps.ts";
import { unpublished, type Accounting } from "./account.ts";
import { comparisonFrom, powerSteps } from "./power-steps.ts";

const stepsOf = (study: Noncompliance, details: NoncomplianceDetails): Step[] => [
  given("n", "the number of participants", study.n),
  given("Δ", "the effect by intention to treat", details.ittEffect),
  given("π", "the share of compliers", details.compliance),
  given(
    "S",
    "the variance of the estimator's influence function, integrated over the planning model",
    details.scaledVariance,
  ),
  step("δ", "the effect among compliers", "Δ / π"),
  step("V", "its variance", "S / n"),
  ...powerSteps(study, comparisonFrom(details.complierEffect, details.scaledVariance / study.n, details)),
];

const account: Accounting<Noncompliance> = ({ study, result }) => {
  const { scenario } = study;
  const isMean = study.estimand === "rmst";
  const scale = isMean
    ? "difference in mean survival up to the landmark, in {timeUnit}"
    : "difference in the share who survive to the landmark";
  const model = scenario === "dharmarajan-3" ? "Dharmarajan (2018), chapter 3" : "Lee, Kennedy and Mitra";
  return {
    opening: ["We studied the effect of {treatment} on survival, with an instrument for who receives it."],
    estimand: `the ${scale}, treatment minus control, among compliers: those who take whichever they are assigned`,
    scale,
    steps: result && !scenario ? stepsOf(study, result.details as unknown as NoncomplianceDetails) : undefined,
    uncertain: ["hazardRatio", "neverTakers", "alwaysTakers", "controlSurvival", "attrition"],
    generation: [
      scenario
        ? `Studies were drawn from a model of ${model}, in which covariates influence the instrument, the treatment and survival.`
        : "Each participant's compliance and arm were drawn independently, and survival was Weibull.",
      hasCovariate(study) && "A normal baseline covariate multiplied the hazards as the table of inputs states.",
    ],
    methods: [
      `The estimator is that of ${isMean ? "Dharmarajan (2018)" : "Lee, Kennedy and Mitra"}.`,
      scenario
        ? "The scenario has the corrections that Trialwright's manual lists."
        : unpublished(
            "the planning model",
            "the size formula",
            isMean && "the variance of the restricted mean with its weights taken as known",
          ),
    ],
  };
};

export default account;
