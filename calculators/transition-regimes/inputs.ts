import { compareKey, regimeChoices } from "../../src/estimators/transition-regimes/regimes.ts";
import {
  choices,
  type Condition,
  type Draft,
  type Fields,
  type ListField,
  type NumberField,
} from "../../src/study/fields.ts";
import { groups, keys } from "../../src/study/keys.ts";
import type { StudyInputOf, StudyOf } from "../core/design.ts";

/** Simulation 4 of Xu et al. (2016). */
export const publishedTransitions = {
  resistance: [2, 0.02, 0],
  response: [1.5, 0.03, -0.8],
  resistantDeath: [-0.5, 0.03, 0.2, 0.5, 0.3],
  progression: [1, 0.05, 1, -0.6],
  progressionDeath: [0.8, 0.04, 1.5, -1, 0.5, 0.5],
} as const;

const coefficient = {
  kind: "number",
  min: -100,
  max: 100,
  label: "Coefficient",
  help: "On the log of the time.",
} as const satisfies NumberField;

function transition(
  name: keyof typeof publishedTransitions,
  label: string,
  help: string,
  ...history: string[]
): ListField & { item: NumberField; default: readonly number[] } {
  const parts = ["Intercept", "Covariate", "Frontline 1", ...history];
  return {
    kind: "list",
    item: coefficient,
    minLength: parts.length,
    maxLength: parts.length,
    parts,
    default: publishedTransitions[name],
    label,
    help,
  };
}

/** The defaults of these keys are computed, so that even a default value is refused beside a scenario that differs from it. */
const ownModel: Condition = { only: "without a `scenario`", when: (draft) => draft.scenario === undefined };

const isTwoStage = (draft: Draft): boolean => draft.scenario === "xu-3";

export const fields = {
  scenario: {
    kind: "choice",
    choices: choices({
      "xu-4": "Leukaemia, confounded salvage",
      "xu-3": "Everyone is resistant",
      "xu-2": "One stage, observational",
    }),
    defaultText: "your own model",
    advanced: true,
    group: groups.design,
    label: "Scenario",
    help: "A simulation of Xu et al. (2016), in place of your own model.",
  },
  compare: {
    ...compareKey,
    item: { ...compareKey.item, open: (draft) => regimeChoices(isTwoStage(draft) ? 2 : 3) },
    default: (draft) => (isTwoStage(draft) ? ["regime10", "regime00"] : ["regime100", "regime000"]),
    defaultText: "the two frontline treatments, with salvage 0",
    applies: { only: 'when `scenario` is not "xu-2"', when: (draft) => draft.scenario !== "xu-2" },
    group: groups.design,
  },
  n: { ...keys.n, min: 20, help: "On both frontline treatments together." },
  logSd: {
    kind: "number",
    min: 0.001,
    max: 3,
    default: () => 0.3,
    defaultText: "0.3",
    applies: ownModel,
    group: groups.effect,
    label: "SD of each log time",
    help: "Given the patient's history. At 0.3, 95% of times lie within a factor of 1.8 of their median.",
  },
  transitions: {
    kind: "object",
    fields: {
      resistance: transition("resistance", "Entry to resistance", "It competes with response."),
      response: transition("response", "Entry to response", "It competes with resistance."),
      resistantDeath: transition(
        "resistantDeath",
        "Resistance to death",
        "On salvage treatment.",
        "Log time 1",
        "Salvage 1",
      ),
      progression: transition("progression", "Response to progression", "The length of remission.", "Log time 1"),
      progressionDeath: transition(
        "progressionDeath",
        "Progression to death",
        "On salvage treatment.",
        "Log time 1",
        "Log time 2",
        "Salvage 1",
      ),
    },
    default: publishedTransitions,
    applies: ownModel,
    group: groups.effect,
    label: "Mean log time of each transition",
    help: "A treatment's coefficient is the log of the ratio by which it stretches that time: 0.2 is 22% longer. With the other coefficients at 0, the intercept is the log of the median.",
  },
  covariateMean: {
    kind: "number",
    min: -1e6,
    max: 1e6,
    default: () => 100,
    defaultText: "100",
    applies: ownModel,
    group: groups.effect,
    label: "Mean of the covariate",
    help: "A normal baseline measurement, such as blood glucose.",
  },
  covariateSd: {
    kind: "number",
    min: 1e-6,
    max: 1e6,
    default: () => 10,
    defaultText: "10",
    applies: ownModel,
    group: groups.effect,
    label: "SD of the covariate",
    help: "In the same units.",
  },
  logEffect: {
    kind: "number",
    min: -10,
    max: 10,
    default: 2.5,
    applies: { only: 'when `scenario` is "xu-2"', when: (draft) => draft.scenario === "xu-2" },
    group: groups.effect,
    label: "Effect on log time",
    help: "The average effect of the one treatment.",
  },
  power: keys.power,
  alpha: keys.alpha,
  sides: keys.sides,
  attrition: {
    ...keys.attrition,
    max: 0.9,
    default: () => 0,
    defaultText: "0",
    applies: ownModel,
    group: groups.simulation,
    label: "Share censored",
    help: "The share whose death is not seen, through loss at a constant rate.",
  },
  confounded: {
    kind: "boolean",
    default: () => false,
    defaultText: "false",
    applies: ownModel,
    advanced: true,
    group: groups.simulation,
    label: "Salvage is not randomised",
    help: "Its chance then depends strongly on the covariate. Otherwise every treatment has a chance of one half.",
  },
} as const satisfies Fields;

export type TransitionRegimes = StudyOf<typeof fields>;

/** A study of the design `transition-regimes`. */
export type TransitionRegimesStudy = Omit<StudyInputOf<"transition-regimes", typeof fields>, "transitions"> & {
  readonly transitions?: Partial<TransitionRegimes["transitions"]>;
};
