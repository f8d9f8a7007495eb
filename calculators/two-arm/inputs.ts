import { choices, type Draft, type Fields } from "../../src/study/fields.ts";
import { groups, keys } from "../../src/study/keys.ts";
import { whenIs } from "../../src/study/outcome-keys.ts";
import { stratifiedKeys } from "../../src/trial/cluster-keys.ts";
import {
  baselineField,
  parallelRandomisations,
  strataFields,
  subgroupFields,
} from "../shared/parallel/structure-keys.ts";
import { groupFields, isGrouped } from "./groups.ts";
import type { CalendarKeys } from "../shared/parallel/hazards.ts";
import type { StudyOf } from "../core/design.ts";
import { isContinuous, isCount, isSurvival, outcomeFields, testFields } from "../shared/parallel/inputs.ts";

const hasT = (draft: Draft): boolean => isContinuous.when(draft) || isGrouped(draft);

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
  baseline: { ...baselineField, applies: isContinuous },
  baselineCorrelation: {
    kind: "number",
    above: -1,
    below: 1,
    required: true,
    applies: whenIs("baseline", "ancova", "change"),
    label: "Correlation with the baseline",
    help: "Between a person's two measurements. Often 0.5 to 0.7.",
  },
  ...subgroupFields,
  ...groupFields,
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
  randomisation: {
    ...stratifiedKeys.randomisation,
    choices: parallelRandomisations.slice(0, 4),
    open: (draft) => parallelRandomisations.slice(0, isContinuous.when(draft) ? 4 : 3),
  },
  ...strataFields,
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
    default: (draft: Draft) => (hasT(draft) ? "t" : "z"),
    defaultText: '"t" for a continuous outcome or with groups; the others have only "z"',
    open: (draft) => keys.test.choices.filter(({ value }) => value === "z" || hasT(draft)),
  },
  df: { ...keys.df, defaultText: "participants analysed minus coefficients, or Welch's" },
} as const satisfies Fields;

/** With the keys that only `additions.ts` declares, but that the formula reads. */
export type TwoArm = Omit<StudyOf<typeof fields>, "formula"> &
  CalendarKeys & {
    readonly formula?: "log-rank" | "schoenfeld" | "rmst" | "score" | "continuity-corrected" | "fisher";
    /** Set by an interim look, and never by a user: its date. */
    readonly lookDate?: number;
  };

/** The share of the variance within strata that the covariate or the baseline takes away. A change may add to it. */
export function explainedShare({ baseline, baselineCorrelation: r = 0, r2Individual = 0 }: TwoArm): number {
  return baseline === undefined ? r2Individual : baseline === "ancova" ? r * r : 2 * r - 1;
}

/** Whether the analysis estimates a covariate's slope. */
export const isAdjusted = ({ baseline, r2Individual }: TwoArm): boolean =>
  baseline === "ancova" || Boolean(r2Individual);

/** Each arm's variance given the stratum and the covariate, whose slope is the same in both. */
export function residualVariances(study: TwoArm): [number, number] {
  const { sd = 1, treatedSd = sd, r2Strata = 0 } = study;
  const explained = (r2Strata + (1 - r2Strata) * explainedShare(study)) * sd * sd;
  return [sd * sd - explained, treatedSd * treatedSd - explained];
}
