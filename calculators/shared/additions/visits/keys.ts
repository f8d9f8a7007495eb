// The keys of an outcome that is measured at several visits.
import { visitContrasts } from "../../../../src/estimators/parallel/visit-contrasts.ts";
import { readCorrelations, type Matrix } from "../../../../src/study/correlations.ts";
import { choices, type Condition, type Draft, type Fields, type Values } from "../../../../src/study/fields.ts";
import { groups } from "../../../../src/study/keys.ts";
import { isContinuous } from "../../parallel/inputs.ts";
import { beside } from "../narrowing.ts";

export const hasVisits = beside("times");

export const varianceKeys = ["residualVariance", "interceptVariance", "slopeVariance", "interceptSlopeCorrelation"];

/** Whether the covariance is that of random intercepts and slopes. */
export const hasLines = (draft: Draft): boolean =>
  hasVisits.when(draft) && (draft.contrast === "slope" || varianceKeys.some((key) => draft[key] !== undefined));

export const withoutLines: Condition = {
  only: "without the variances of intercepts and slopes",
  when: (draft) => !hasLines(draft),
};

const byCorrelation: Condition = {
  only: 'with `times`, unless `contrast` is "slope"',
  when: (draft) => hasVisits.when(draft) && draft.contrast !== "slope",
};

const validCorrelation = '"exchangeable", "ar1", or a symmetric matrix of correlations with a row for each visit';

export const contrasts = [...visitContrasts, ...choices({ slope: "The slope over time" })] as const;

export const visitFields = {
  times: {
    kind: "list",
    item: { kind: "number", min: 0, max: 1e6, label: "Time", help: "0 for baseline." },
    minLength: 2,
    maxLength: 20,
    applies: isContinuous,
    label: "Times of the visits",
    help: "Such as 0, 4, 8, 12. A time of 0 is baseline, before any treatment. The standard deviation is that of the outcome at one visit, and not of its change.",
  },
  contrast: {
    kind: "choice",
    choices: contrasts,
    default: "last-visit",
    applies: hasVisits,
    label: "The effect is the difference in",
    help: "A difference in slope is for one unit of time, and not for the whole trial.",
  },
  correlation: {
    kind: "custom",
    valid: validCorrelation,
    read: (value, path): "exchangeable" | "ar1" | Matrix =>
      value === "exchangeable" || value === "ar1" ? value : readCorrelations(value, path, validCorrelation),
    default: (draft: Draft) => (hasLines(draft) ? undefined : "exchangeable"),
    defaultText: '"exchangeable"',
    applies: byCorrelation,
    editor: "visit-correlation",
    label: "Pattern of correlation",
    help: "How a person's measurements are related: alike for any two visits, fading with each visit between them, or pair by pair.",
  },
  iac: {
    kind: "number",
    min: 0,
    below: 1,
    applies: {
      only: `${byCorrelation.only} or \`correlation\` is a matrix`,
      when: (draft) => byCorrelation.when(draft) && !Array.isArray(draft.correlation),
    },
    group: groups.effect,
    label: "Correlation between visits",
    help: "Of one person's measurements, apart from any cluster's: at any two visits, or at adjacent ones if it fades. Often 0.5 to 0.7.",
  },
  retention: {
    kind: "list",
    item: { kind: "number", above: 0, max: 1, label: "Share", help: "Of those randomised." },
    minLength: 2,
    maxLength: 20,
    defaultText: "steady dropout, up to `attrition` at the last visit",
    applies: hasVisits,
    label: "Share still seen at each visit",
    help: "Such as 1, 0.9, 0.85, 0.8, in place of a share lost. Nobody who leaves returns.",
  },
} as const satisfies Fields;

const variance = { kind: "number", min: 0, max: 1e30, applies: hasVisits } as const;

export const lineFields = {
  interceptVariance: { ...variance, label: "Variance of intercepts", help: "Of people's true values at time 0." },
  slopeVariance: { ...variance, label: "Variance of slopes", help: "Of people's true changes in one unit of time." },
  interceptSlopeCorrelation: {
    kind: "number",
    above: -1,
    below: 1,
    defaultText: "0",
    applies: hasVisits,
    label: "Correlation of intercept and slope",
    help: "Above 0, those who start higher rise faster.",
  },
  residualVariance: {
    ...variance,
    min: 1e-30,
    label: "Residual variance",
    help: "Of a measurement about its person's line.",
  },
} as const satisfies Fields;

export type VisitsAdded = Values<typeof visitFields & typeof lineFields>;
