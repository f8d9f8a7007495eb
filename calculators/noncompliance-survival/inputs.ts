import { choices, type Draft, type Fields } from "../../src/study/fields.ts";
import { groups, keys } from "../../src/study/keys.ts";
import type { StudyInputOf, StudyOf } from "../core/design.ts";
import { hazardRatioField, landmarkFields, withoutScenario } from "../shared/landmark/inputs.ts";

const group = "Non-compliance";
const share = { kind: "number", min: 0, below: 1, default: 0, applies: withoutScenario, group } as const;

const perSd = {
  kind: "number",
  min: 0.1,
  max: 10,
  defaultText: "no covariate",
  applies: withoutScenario,
  advanced: true,
  group: "Baseline covariate",
} as const;

export const fields = {
  scenario: {
    kind: "choice",
    choices: choices({
      "lee-1": "Lee (i): uniform censoring",
      "lee-2": "Lee (ii): censoring tied to survival",
      "lee-3": "Lee (iii): no confounding",
      "lee-cox": "Lee: Cox model",
      "lee-additive": "Lee: additive hazards",
      "lee-continuous": "Lee: continuous instrument",
      "dharmarajan-3": "Dharmarajan: restricted mean",
    }),
    defaultText: "your own trial",
    advanced: true,
    group: groups.design,
    label: "Published scenario",
    help: "Replaces your trial with a published model in which covariates influence the instrument. It has no formula.",
  },
  estimand: {
    kind: "choice",
    choices: choices({ survival: "The share alive at the landmark", rmst: "Mean survival up to the landmark" }),
    default: "survival",
    applies: withoutScenario,
    group: groups.design,
    label: "What is compared",
    help: "Either is compared among compliers: those who take whichever treatment they are assigned.",
  },
  landmark: {
    ...landmarkFields.landmark,
    default: ({ scenario }: Draft) => (scenario === undefined ? 1 : scenario === "dharmarajan-3" ? 1825 : 15),
    defaultText: "1; in Lee's scenarios 15, and in Dharmarajan's 1825",
  },
  censoringLevel: {
    kind: "number",
    min: 0,
    max: 10,
    default: 2.5,
    applies: { only: 'when `scenario` is "dharmarajan-3"', when: ({ scenario }) => scenario === "dharmarajan-3" },
    group: groups.design,
    label: "Censoring level",
    help: "The rate of censoring is proportional to exp(−level). The source uses 2.5 and 1.",
  },
  controlSurvival: {
    ...landmarkFields.controlSurvival,
    label: "Survival of untreated compliers",
    help: "The share alive at the landmark without treatment, among those who would do as assigned.",
  },
  hazardRatio: {
    ...hazardRatioField,
    required: true,
    label: "Hazard ratio among compliers",
    help: "The effect of receiving the treatment, undiluted by those who refuse or cross over.",
  },
  shape: landmarkFields.shape,
  neverTakers: { ...share, label: "Share who refuse treatment", help: "They go untreated whichever arm they are in." },
  alwaysTakers: { ...share, label: "Share who cross over to it", help: "They are treated whichever arm they are in." },
  neverTakerHazardRatio: {
    ...hazardRatioField,
    default: 1,
    group,
    advanced: true,
    label: "Hazard ratio of those who refuse",
    help: "Over untreated compliers. Above 1 if those who refuse are sicker.",
  },
  alwaysTakerHazardRatio: {
    ...hazardRatioField,
    default: 1,
    group,
    advanced: true,
    label: "Hazard ratio of those who cross over",
    help: "Over treated compliers. Above 1 if those who cross over are sicker.",
  },
  covariateHazardRatio: {
    ...perSd,
    label: "Hazard ratio for a baseline covariate",
    help: "For one standard deviation of it. The other hazards are then those at its mean, and the trial is sized by simulation.",
  },
  covariateLossRatio: {
    ...perSd,
    label: "Ratio of losses for that covariate",
    help: "For one standard deviation. Other than 1, it makes losses informative unless the analysis adjusts.",
  },
  n: { ...keys.n, min: 4, help: "In both arms together, before any are lost." },
  attrition: landmarkFields.attrition,
  allocation: { ...keys.allocation, applies: withoutScenario, group: groups.size },
  alpha: keys.alpha,
  sides: keys.sides,
  power: keys.power,
} as const satisfies Fields;

export type Noncompliance = StudyOf<typeof fields>;

/** A study of the design `noncompliance-survival`. */
export type NoncomplianceSurvivalStudy = StudyInputOf<"noncompliance-survival", typeof fields>;

export const hasCovariate = ({ covariateHazardRatio, covariateLossRatio }: Noncompliance): boolean =>
  covariateHazardRatio !== undefined || covariateLossRatio !== undefined;

export const complierShare = ({ neverTakers = 0, alwaysTakers = 0 }: Noncompliance): number =>
  1 - neverTakers - alwaysTakers;
