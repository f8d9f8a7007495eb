import type { QolDetails } from "../../calculators/qol-survival/formula.ts";
import type { QolSurvival } from "../../calculators/qol-survival/inputs.ts";
import { given, step, type Step } from "../equations/steps.ts";
import { unpublished, type Accounting } from "./account.ts";
import { arms } from "./parallel.ts";
import { comparisonFrom, powerSteps } from "./power-steps.ts";

const shares = { joint: "the share alive and well", survival: "the share alive" };

function stepsOf(study: QolSurvival, term: keyof typeof shares, details: QolDetails): Step[] {
  const variance = details[`${term}Se`] ** 2;
  return [
    given("n", "the number of participants", study.n),
    ...(["Control", "Treated"] as const).map((arm, at) =>
      given(`p_${at}`, `${shares[term]} ${arms[at]}`, details[`${term}${arm}`]),
    ),
    given(
      "S",
      "the variance of the estimator's influence function, integrated over the planning model",
      variance * study.n,
    ),
    step("δ", "the difference", "p_1 - p_0"),
    step("V", "its variance", "S / n"),
    ...powerSteps(study, comparisonFrom(details[term], variance, details)),
  ];
}

const account: Accounting<QolSurvival> = ({ study, result }) => {
  const { estimand, scenario } = study;
  const term = estimand === "survival" ? "survival" : "joint";
  return {
    estimand: `the difference in ${shares[term]} at the landmark${estimand === "both" ? ", with that in the share alive" : ""}, treatment minus control`,
    scale: `difference in ${shares[term]}`,
    steps: result && estimand !== "both" ? stepsOf(study, term, result.details as unknown as QolDetails) : undefined,
    uncertain: ["difference", "hazardRatio", "controlSurvival", "sd", "baselineCorrelation"],
    generation: scenario
      ? [
          `Trials were drawn from scenario ${scenario.at(-1)} of Martinussen et al. (2026), with its slopes, and with intercepts solved from its tables.`,
        ]
      : [
          "Arms were assigned by independent coin flips. Times to death were Weibull and scores normal, both given a normal baseline score.",
          study.missing && "Scores were missing completely at random.",
        ],
    methods: [
      "The estimands and their one-step estimator are those of Martinussen et al. (2026).",
      unpublished(
        !scenario && "the planning model",
        result && "the variance formula",
        study.missing && "the weighting for missing scores",
      ),
    ],
  };
};

export default account;
