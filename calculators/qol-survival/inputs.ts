import { choices, type Draft, type Fields } from "../../src/study/fields.ts";
import { groups, keys } from "../../src/study/keys.ts";
import type { StudyInputOf, StudyOf } from "../core/design.ts";
import { hazardRatioField, landmarkFields, withoutScenario } from "../shared/landmark/inputs.ts";

const score = { kind: "number", min: -1e9, max: 1e9, applies: withoutScenario, group: groups.effect } as const;

export const fields = {
  scenario: {
    kind: "choice",
    choices: choices({
      "martinussen-1": "Martinussen 1: a kidney trial",
      "martinussen-2": "Martinussen 2: baseline predicts death",
      "martinussen-3": "Martinussen 3: not randomised",
    }),
    defaultText: "your own trial",
    advanced: true,
    group: groups.design,
    label: "Published scenario",
    help: "Replaces the model of deaths, scores and losses with one of Martinussen et al. (2026).",
  },
  estimand: {
    kind: "choice",
    choices: choices({ joint: "The share alive and well", survival: "The share alive", both: "Both at once" }),
    default: "joint",
    group: groups.design,
    label: "What is compared",
    help: "Both at once is a test on 2 degrees of freedom that either share differs.",
  },
  landmark: { ...landmarkFields.landmark, applies: withoutScenario },
  adjusted: {
    kind: "boolean",
    default: true,
    group: groups.design,
    label: "Adjust for the baseline score",
    help: "Whether the analysis uses the baseline covariates.",
  },
  controlSurvival: landmarkFields.controlSurvival,
  hazardRatio: {
    ...hazardRatioField,
    default: 1,
    label: "Hazard ratio of death",
    help: "Treated over control, at the same baseline score. 1 means no effect on survival.",
  },
  shape: landmarkFields.shape,
  controlMean: {
    ...score,
    default: 0,
    label: "Mean score under control",
    help: "At the landmark, had nobody died. Higher scores are better.",
  },
  difference: {
    ...score,
    default: 0,
    label: "Gain in mean score",
    help: "How much treatment raises the score at the landmark, in the score's own units.",
  },
  sd: { ...keys.sd, min: 1e-6, max: 1e9, applies: withoutScenario, label: "Standard deviation of the score" },
  threshold: {
    ...score,
    default: ({ controlMean }: Draft) => (typeof controlMean === "number" ? controlMean : 0),
    defaultText: "the mean score under control",
    label: "Threshold of the score",
    help: "A survivor counts as well with a score above this.",
  },
  baselineCorrelation: {
    ...score,
    min: -0.999,
    max: 0.999,
    default: 0,
    label: "Correlation with the baseline score",
    help: "Between the scores at baseline and at the landmark. Often 0.4 to 0.7.",
  },
  prognosticHazardRatio: {
    ...hazardRatioField,
    default: 1,
    label: "Hazard ratio per SD of the baseline score",
    help: "Below 1 if those who start with better scores live longer.",
  },
  n: { ...keys.n, min: 4, help: "In both arms together, before any are lost." },
  attrition: landmarkFields.attrition,
  missing: {
    ...landmarkFields.attrition,
    label: "Share of survivors without a score",
    help: "Of those seen alive at the landmark, the share whose score is missing at random.",
  },
  allocation: {
    ...keys.allocation,
    applies: { only: "when treatment is randomised", when: ({ scenario }) => scenario !== "martinussen-3" },
    group: groups.size,
  },
  alpha: keys.alpha,
  sides: keys.sides,
  power: keys.power,
} as const satisfies Fields;

export type QolSurvival = StudyOf<typeof fields>;

/** A study of the design `qol-survival`. */
export type QolSurvivalStudy = StudyInputOf<"qol-survival", typeof fields>;
