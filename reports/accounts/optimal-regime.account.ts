import type { RegimeDetails } from "../../calculators/optimal-regime/details.ts";
import { eligibilityOf, type OptimalRegime } from "../../calculators/optimal-regime/inputs.ts";
import { normalQuantile } from "../../src/numerics/distributions.ts";
import { formatShare } from "../../src/study/format.ts";
import { aside, given, step, type Step } from "../equations/steps.ts";
import { unpublished, type Accounting } from "./account.ts";
import { analysedSteps } from "./power-steps.ts";

function stepsOf(study: OptimalRegime, { valueSd }: RegimeDetails): Step[] {
  const level = study.alpha / study.sides;
  return [
    ...analysedSteps(study.n, study.attrition),
    given("η", "the gain over standard care", study.difference ?? study.effectSize),
    given("σ", "the standard deviation of the regime's estimated mean outcome, times √n", valueSd),
    given("c", `the ${formatShare(1 - level)} point of the standard normal distribution`, -normalQuantile(level)),
    given("ε", "the tolerance", study.valueTolerance),
    step("P", "the power, with Φ the standard normal distribution function,", "Φ(η * sqrt(n) / σ - c)"),
    ...(study.valueTolerance
      ? [
          aside(
            step(
              "Q",
              "the least chance that the estimated regime is within the tolerance of the best",
              "Φ(ε * sqrt(n) / σ)",
            ),
          ),
        ]
      : []),
  ];
}

function originOf({ scenario, model, simulateFrom }: OptimalRegime): string {
  if (scenario) return "the chosen simulation model of Rose (2019)";
  const source = model
    ? "the study's own model"
    : simulateFrom === "pilot"
      ? "linear models fitted to the pilot, with its baseline rows and residuals resampled"
      : "the first normal model of Rose (2019), rescaled to the study's standard deviation";
  return `${source}, and were shifted to the stated gain`;
}

const account: Accounting<OptimalRegime> = ({ study, result }) => {
  const details = result?.details as RegimeDetails | undefined;
  const isNormal = study.procedure === "normal";
  const someAgain = eligibilityOf(study) && "the extension to a trial in which only some are randomised again";
  return {
    estimand:
      "the mean of {outcome} if everyone followed the optimal regime, which is compared with its mean under standard care",
    scale: "mean outcome, in {unit}",
    steps: details && isNormal ? stepsOf(study, details) : undefined,
    uncertain: ["difference", "effectSize", "valueSd", "sd", "valueTolerance", "attrition"],
    generation: [
      `Both treatments were fair coin flips. Trials came from ${originOf(study)}.`,
      "Each estimated regime was scored on one fixed test population. For the type I error, the standard was moved to the true value.",
    ],
    methods: isNormal
      ? [
          "The sizes and the test are those of Rose (2019), section 2.2.1.",
          unpublished(details?.pilotRows && "the estimate of the standard deviation from the pilot", someAgain),
        ]
      : [
          "The test and the oversampling are those of Rose (2019), section 2.2.2.",
          unpublished(
            "the search of the confidence set",
            "the split of its error between the stages",
            "the search over sizes",
            someAgain,
          ),
          study.valueTolerance &&
            "The projection bound for a near-optimal regime, as Trialwright computes it, is 2 to 8 times the sizes that Rose prints.",
        ],
  };
};

export default account;
