import { choices, type Draft, type Fields } from "../../src/study/fields.ts";
import { groups, keys } from "../../src/study/keys.ts";
import { whenIs } from "../../src/study/outcome-keys.ts";
import type { StudyInputOf, StudyOf } from "../core/design.ts";

export const isClustered = (draft: { readonly scenario?: unknown }): boolean => draft.scenario === "dharmarajan-2";
const withInstrument = whenIs("scenario", "dharmarajan-4-1", "dharmarajan-4-2");
const coefficient = { kind: "number", min: -10, max: 10, defaultText: "the scenario's", group: groups.effect } as const;

export const fields = {
  scenario: {
    kind: "choice",
    choices: choices({
      "dharmarajan-2": "Randomised, in small clusters",
      "dharmarajan-4-1": "Confounded, with a continuous instrument",
      "dharmarajan-4-2": "Confounded, with a yes-or-no instrument",
    }),
    required: true,
    group: groups.design,
    label: "Kind of study",
    help: "Each is one of Dharmarajan's models, whose main values you can change.",
  },
  causeEffect: {
    ...coefficient,
    default: (draft: Draft): number => (isClustered(draft) ? -0.5 : 0.5),
    label: "Effect on which cause comes",
    help: "On the probit of cause 1. From an even chance, 0.5 raises it to 69%.",
  },
  hazardEffects: {
    kind: "list",
    item: { ...coefficient, label: "Effect", help: "Added to the hazard." },
    minLength: 2,
    maxLength: 2,
    parts: ["Cause 1", "Cause 2"],
    default: (draft: Draft): number[] => [isClustered(draft) ? 0.8 : 0.5, 0.5],
    defaultText: "the scenario's",
    group: groups.effect,
    label: "Effects on how soon it comes",
    help: "Added to the hazard among those who will have each cause.",
  },
  instrumentStrength: {
    ...coefficient,
    applies: withInstrument,
    default: (draft: Draft): number => (draft.scenario === "dharmarajan-4-1" ? 0.5 : 1),
    label: "Strength of the instrument",
    help: "The change in exposure for one unit of the instrument.",
  },
  controlRate: {
    ...coefficient,
    min: 0,
    max: 100,
    default: (draft: Draft): number => (draft.scenario === "dharmarajan-4-2" ? 0.8 : 1),
    label: "Hazard at the start, untreated",
    help: "It rises with time, as in the scenario.",
  },
  censoringScale: {
    kind: "number",
    min: 0.05,
    max: 100,
    default: 1,
    group: groups.effect,
    label: "Length of follow-up",
    help: "As a multiple of the scenario's. Longer follow-up censors fewer.",
  },
  clusters: {
    ...keys.clusters,
    min: 10,
    max: 3000,
    default: 100,
    applies: whenIs("scenario", "dharmarajan-2"),
    help: "Each has 2 to 10 patients.",
  },
  n: { ...keys.n, min: 50, max: 100_000, applies: withInstrument, help: "In the whole study." },
  power: keys.power,
  alpha: keys.alpha,
  sides: keys.sides,
} as const satisfies Fields;

export type CompetingMixture = StudyOf<typeof fields>;

/** A study of the design `competing-mixture`. */
export type CompetingMixtureStudy = StudyInputOf<"competing-mixture", typeof fields>;
