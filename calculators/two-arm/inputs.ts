import { choices, type Draft, type Fields } from "../../src/study/fields.ts";
import { groups, keys } from "../../src/study/keys.ts";
import { randomisationKeys } from "../../src/trial/keys.ts";
import type { StudyInputOf, StudyOf } from "../core/design.ts";
import { isContinuous, isCount, isSurvival, outcomeFields, testFields } from "../shared/parallel/inputs.ts";

export const fields = {
  ...outcomeFields,
  treatedSd: {
    ...keys.sd,
    default: undefined,
    defaultText: "the same as under control",
    applies: isContinuous,
    advanced: true,
    label: "Standard deviation under treatment",
    help: "Give it if the arms differ in spread, and Welch's test is used. With a standardised effect, the control arm's is 1.",
  },
  r2Individual: { ...keys.r2Individual, applies: isContinuous },
  dispersion: {
    kind: "number",
    min: 0,
    max: 1000,
    default: 0,
    applies: isCount,
    group: groups.effect,
    label: "Dispersion",
    help: "How much people differ in their rates: a count with mean μ has variance μ + dispersion × μ². 0 is Poisson, which is rare in practice.",
  },
  n: { ...keys.n, min: 4, help: "In both arms together, before any are lost." },
  attrition: { ...keys.attrition, advanced: false },
  allocation: { ...keys.allocation, group: groups.size },
  randomisation: { ...randomisationKeys.randomisation, group: groups.size },
  blockSize: { ...randomisationKeys.blockSize, group: groups.size },
  ...testFields,
  formula: {
    kind: "choice",
    choices: choices({ "log-rank": "Log-rank test", schoenfeld: "Schoenfeld's, with a Cox model" }),
    default: "log-rank",
    applies: isSurvival,
    advanced: true,
    group: groups.test,
    label: "Formula",
    help: "Schoenfeld's is for hazard ratios near 1, and can be 10 points out with a strong effect or unequal arms.",
  },
  test: {
    ...keys.test,
    default: (draft: Draft) => (isContinuous.when(draft) ? "t" : "z"),
    defaultText: '"t" for a continuous outcome; the others have only "z"',
    open: (draft) => keys.test.choices.filter(({ value }) => value === "z" || isContinuous.when(draft)),
  },
  df: { ...keys.df, defaultText: "participants analysed minus coefficients, or Welch's" },
} as const satisfies Fields;

export type TwoArm = StudyOf<typeof fields>;

/** A study of the design `two-arm`. */
export type TwoArmStudy = StudyInputOf<"two-arm", typeof fields>;

/** Each arm's variance given the covariate, whose slope is the same in both. */
export function residualVariances({ sd = 1, treatedSd = sd, r2Individual = 0 }: TwoArm): [number, number] {
  const explained = r2Individual * sd * sd;
  return [sd * sd - explained, treatedSd * treatedSd - explained];
}
