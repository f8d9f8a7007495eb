import { powerOf } from "../../calculators/core/power.ts";
import type { MulticentreDetails } from "../../calculators/multicentre-competing-risks/formula.ts";
import type { Multicentre } from "../../calculators/multicentre-competing-risks/inputs.ts";
import type { Calculation } from "../../src/study/results.ts";
import { given, step, type Step } from "../equations/steps.ts";
import { unpublished, type Accounting } from "./account.ts";
import { comparisonFrom, powerSteps } from "./power-steps.ts";

function stepsOf({ study, power, ...result }: Calculation<Multicentre>): Step[] {
  const details = result.details as unknown as MulticentreDetails;
  const comparison = comparisonFrom(Math.log(study.hazardRatio ?? 1), details.variance, details);
  const lost = powerOf(comparison, study) - Number(power);
  const steps = [
    given("H", "the cause-specific hazard ratio", study.hazardRatio),
    given(
      "V",
      "the variance of its logarithm, from the events expected in each arm and the variance between centres",
      details.variance,
    ),
    step("δ", "the log hazard ratio", "ln(H)"),
    ...powerSteps(study, comparison),
  ];
  if (lost < 1e-5) return steps;
  return [
    ...steps.map((each) => (each.symbol === "P" ? { ...each, symbol: "P_0" } : each)),
    given("ε", "the power lost because the estimated variance between centres cannot fall below 0", lost),
    step("P", "the power that is left", "P_0 - ε"),
  ];
}

const account: Accounting<Multicentre> = ({ study, result }) => ({
  opening: [
    "We studied whether centres that have more of {outcome} also have more, or less, of the competing event, {competingEvent}.",
  ],
  ...(study.scenario
    ? { estimand: "the correlation of a centre's effects on the two log hazards" }
    : {
        estimand: "the cause-specific hazard ratio of {outcome}, treatment over control, within a centre",
        scale: "log hazard ratio",
      }),
  steps: result && stepsOf(result),
  uncertain: ["hazardRatio", "rates[0]", "centreVariances[0]", ...(study.scenario ? ["centreCorrelation"] : [])],
  generation: [
    "Each centre drew a pair of normal effects on the log hazards. Hazards were constant, each patient had one normal covariate, and everyone was censored at the end of follow-up.",
  ],
  methods: [
    "The model of correlated centre effects, its fit and its test are those of Dharmarajan (2018), chapter 1.",
    !study.scenario &&
      unpublished(
        "the treatment's place in that model",
        study.assignment === "cluster" && "its t test",
        "the formula for its power",
      ),
  ],
});

export default account;
