import type { TransitionDetails } from "../../calculators/transition-regimes/formula.ts";
import type { TransitionRegimes } from "../../calculators/transition-regimes/inputs.ts";
import { regimeInWords } from "../../src/estimators/transition-regimes/regimes.ts";
import { given, step, type Step } from "../equations/steps.ts";
import { unpublished, type Accounting } from "./account.ts";
import { comparisonFrom, powerSteps } from "./power-steps.ts";

const stepsOf = (study: TransitionRegimes, details: TransitionDetails): Step[] => [
  given("n", "the number of participants", study.n),
  ...["first", "second"].flatMap((regime, at) => [
    given(`μ_${at + 1}`, `mean survival under the ${regime} regime`, details.means[at]),
    given(`σ_${at + 1}`, "its standard deviation", details.sds[at]),
  ]),
  step("δ", "the difference in mean survival", "μ_1 - μ_2"),
  step("V", "its variance, as a quarter of participants follow each regime,", "4 * (σ_1^2 + σ_2^2) / n"),
  ...powerSteps(study, comparisonFrom(details.difference, details.unitVariance / study.n, details)),
];

const account: Accounting<TransitionRegimes> = ({ study, result, analysis }) => {
  const isOneStage = study.scenario === "xu-2";
  return {
    opening: [
      isOneStage
        ? "We studied the effect of a treatment on survival, where treatment depends on a covariate."
        : `We compared mean survival under two regimes: ${(study.compare ?? []).map(regimeInWords).join("; against ")}.`,
    ],
    estimand: isOneStage
      ? "the average effect of treatment on log survival time"
      : "the difference in mean survival, in {timeUnit}, if everyone followed the first regime rather than the second",
    scale: isOneStage ? "difference in mean log time" : "difference in mean survival, in {timeUnit}",
    steps: result && stepsOf(study, result.details as unknown as TransitionDetails),
    uncertain: ["logEffect", "logSd", "attrition"],
    generation: [
      isOneStage
        ? "Treatment depended on one of two covariates, and log times were normal about a curve in them, with two levels of benefit."
        : "Each transition time was lognormal given the patient's history, with resistance and response competing. Treatments were independent draws.",
    ],
    methods: [
      `The model${study.scenario ? ", scenario" : ""} and estimator are those of Xu et al. (2016).`,
      unpublished(
        result && "the size formula",
        !isOneStage && "the exact moments of survival",
        analysis?.estimator === "ddp-gp" && "the sampler",
        analysis?.prior === "scaled" && "the prior",
        !isOneStage && analysis?.estimator === "aipw" && "the form of the augmented weighting",
      ),
    ],
  };
};

export default account;
