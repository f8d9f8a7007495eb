// What the designs that compare two arms at a landmark time share.
import type { Condition, Fields } from "../../../src/study/fields.ts";
import { groups, keys } from "../../../src/study/keys.ts";

export const withoutScenario: Condition = {
  only: "without `scenario`",
  when: ({ scenario }) => scenario === undefined,
};

export const hazardRatioField = {
  kind: "number",
  min: 0.001,
  max: 1000,
  applies: withoutScenario,
  group: groups.effect,
} as const;

export const landmarkFields = {
  landmark: {
    kind: "number",
    min: 1e-6,
    max: 1e9,
    default: 1,
    group: groups.design,
    label: "Landmark time",
    help: "When the arms are compared and follow-up stops, in any unit of time.",
  },
  controlSurvival: {
    kind: "number",
    min: 0.0001,
    max: 0.9999,
    required: true,
    applies: withoutScenario,
    group: groups.effect,
    label: "Survival under control",
    help: "The share of the control arm alive at the landmark.",
  },
  shape: {
    kind: "number",
    min: 0.5,
    max: 5,
    default: 1,
    applies: withoutScenario,
    advanced: true,
    group: groups.effect,
    label: "Weibull shape",
    help: "1 is a constant hazard. Above 1 the deaths come later, and below 1 earlier.",
  },
  attrition: {
    ...keys.attrition,
    applies: withoutScenario,
    advanced: false,
    help: "The share who would be lost by the landmark if nobody died. They are lost at a constant rate.",
  },
} as const satisfies Fields;
