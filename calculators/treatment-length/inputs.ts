import { choices, type Draft, type Fields } from "../../src/study/fields.ts";
import { groups, keys } from "../../src/study/keys.ts";
import type { Analysis } from "../../src/study/results.ts";
import type { StudyInputOf, StudyOf } from "../core/design.ts";

const isLong = ({ scenario }: Draft): boolean => scenario === "sun-1-long" || scenario === "sun-2-long";

/** Defaults are shown in a form, where 0.5 − 0.1 × 6 should not end in 0009. A bad input is left to its own error. */
const tidy = (value: number): number => (Math.abs(value) < 10 ? Number(value.toFixed(10)) : 0);

const [visits, rates] = ["Visits", "Rates of starting, dropping out and dying"];

const decline = {
  kind: "number",
  min: 0,
  max: 0.6,
  default: ({ periods }: Draft): number => tidy(0.6 - 0.02 * Number(periods)),
  defaultText: "0.6 − 0.02 × `periods`",
  advanced: true,
  group: visits,
} as const;

const slope = { kind: "number", min: -10, max: 10, default: 0.5, advanced: true, group: rates } as const;

export const fields = {
  scenario: {
    kind: "choice",
    choices: choices({
      "sun-1": "6 periods",
      "sun-1-long": "25 periods",
      "sun-2": "6 periods, wrong weight covariates",
      "sun-2-long": "25 periods, wrong weight covariates",
    }),
    default: "sun-1",
    group: groups.design,
    label: "Scenario",
    help: "Starting values after Sun et al. (2024). Any input below overrides them.",
  },
  n: { ...keys.n, min: 20, max: 50_000, help: "Everyone who enters the study." },
  periods: {
    kind: "number",
    whole: true,
    min: 2,
    max: 29,
    default: (draft) => (isLong(draft) ? 25 : 6),
    defaultText: "6, or 25 in a long scenario",
    group: visits,
    label: "Periods",
    help: "Each after the first opens with a visit at which treatment can start.",
  },
  periodLength: {
    kind: "number",
    whole: true,
    min: 1,
    max: 520,
    default: (draft) => (isLong(draft) ? 4 : 10),
    defaultText: "10, or 4 in a long scenario",
    group: visits,
    label: "Weeks in a period",
    help: "The time between visits.",
  },
  horizon: {
    kind: "number",
    above: 0,
    max: 20_000,
    default: (draft) => (isLong(draft) ? 36 : 26),
    defaultText: "26, or 36 in a long scenario",
    group: visits,
    label: "Horizon (quality-adjusted weeks)",
    help: "The most that counts for one person.",
  },
  bestRule: {
    kind: "list",
    item: { kind: "number", min: -1000, max: 1000, label: "Coefficient", help: "A part of the rule." },
    minLength: 3,
    maxLength: 3,
    parts: ["Intercept", "Marker z1", "Marker z2"],
    default: [1, -1, -1],
    group: groups.effect,
    label: "Best rule",
    help: "Treatment should start at the first visit where this sum is 0 or more. Both markers begin between 0.6 and 1, and decline.",
  },
  hazardEffect: {
    kind: "number",
    min: -5,
    max: 5,
    default: -0.5,
    group: groups.effect,
    label: "Effect on death (log odds ratio)",
    help: "On the weekly odds of death, for treatment started when the best rule says. −0.5 lowers them by 39%.",
  },
  qualityPenalty: {
    kind: "number",
    min: 0,
    max: 0.4,
    default: 0.1,
    group: groups.effect,
    label: "Quality lost off the rule",
    help: "The further share of quality of life lost in each period, once treatment has started too early or too late.",
  },
  markerDecline: {
    ...decline,
    label: "Decline of the markers",
    help: "The most that a marker loses at a visit, as a share. The loss is uniform up to this.",
  },
  qualityDecline: { ...decline, label: "Decline of quality of life", help: "The same, for quality of life." },
  confounding: {
    ...slope,
    label: "Markers' pull on starting treatment",
    help: "What each unit of a marker takes from the log odds. With 0, treatment starts at random.",
  },
  markerProtection: {
    ...slope,
    label: "Markers' pull on death",
    help: "What each unit of a marker takes from the weekly log odds.",
  },
  startIntercept: {
    kind: "number",
    min: -10,
    max: 10,
    default: ({ periods }) => tidy(0.5 - 0.1 * Number(periods)),
    defaultText: "0.5 − 0.1 × `periods`",
    advanced: true,
    group: rates,
    label: "Log odds of starting treatment",
    help: "At a visit, with both markers at 0.",
  },
  censoringIntercept: {
    kind: "number",
    min: -30,
    max: 5,
    default: ({ startIntercept }) => tidy(-2 + Number(startIntercept) / 2),
    defaultText: "−2 + `startIntercept` / 2",
    advanced: true,
    group: rates,
    label: "Log odds of dropping out",
    help: "At a visit, with both markers at 0. Each marker lowers it by its value.",
  },
  deathIntercept: {
    kind: "number",
    min: -15,
    max: 2,
    default: -5,
    advanced: true,
    group: rates,
    label: "Log odds of death in a week",
    help: "In the first period, with both markers at 0.",
  },
  deathTrend: {
    kind: "number",
    min: -10,
    max: 10,
    default: 4.5,
    advanced: true,
    group: rates,
    label: "Rise in the log odds of death",
    help: "Over the whole study, in equal steps from period to period.",
  },
  power: keys.power,
  alpha: keys.alpha,
  sides: keys.sides,
} as const satisfies Fields;

export type TreatmentLength = StudyOf<typeof fields>;

/** A study of the design `treatment-length`. */
export type TreatmentLengthStudy = StudyInputOf<"treatment-length", typeof fields>;

export const hasWrongCovariates = ({ scenario }: TreatmentLength): boolean => scenario.startsWith("sun-2");

/** The best rule against never treating. */
export const recommendedAnalysis = ({ bestRule }: TreatmentLength): Analysis => ({
  method: "quality-adjusted-lifetime",
  rule: bestRule,
  comparator: [-1, 0, 0],
  term: "difference",
});
