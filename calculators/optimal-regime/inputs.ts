import { directionOf, regimeKeys, type Stage } from "../../src/estimators/regime/stage-keys.ts";
import {
  searchKeys,
  standardCareField,
  twoStagesField,
  valueSdField,
} from "../../src/estimators/regime/value/value-test-keys.ts";
import { choices, type Condition, type Draft, type Fields } from "../../src/study/fields.ts";
import { groups, keys } from "../../src/study/keys.ts";
import { whenIs } from "../../src/study/outcome-keys.ts";
import type { StudyInputOf, StudyOf } from "../core/design.ts";
import { exampleModel, modelField } from "../shared/own-model.ts";
import { criterionKeys } from "../shared/regime-criteria.ts";
import { scenarios, settingOf } from "./scenarios.ts";

export const needsPilot = ({ stages, scenario }: { readonly stages?: unknown; readonly scenario?: unknown }): boolean =>
  stages !== undefined && scenario === undefined;

/** The column that marks who is randomised again, if not everyone is. */
export const eligibilityOf = ({ stages }: { readonly stages?: unknown }): string | undefined =>
  Array.isArray(stages) ? (stages[1] as Partial<Stage> | undefined)?.eligible : undefined;

const withPilot: Condition = { only: "with `stages` and no `scenario`", when: needsPilot };
const withScenario: Condition = { only: "with a `scenario`", when: ({ scenario }) => scenario !== undefined };
const projecting = { applies: whenIs("procedure", "projection"), advanced: true, group: "Projection" } as const;

const sources = choices({
  reference: "Rose's normal model, rescaled",
  pilot: "A model fitted to the pilot",
  model: "Your own model",
});

export const fields = {
  scenario: {
    kind: "choice",
    choices: choices({ "rose-normal": "Normal covariates", "rose-heavy-tail": "Heavy tails and a misspecified model" }),
    group: groups.design,
    label: "Scenario",
    help: "A generating model from Rose (2019).",
  },
  setting: {
    kind: "choice",
    choices: [0, 0.5, 1, 2].map((gain, index) => ({
      value: index + 1,
      label: `${index + 1}: tailoring gains about ${gain}`,
    })),
    default: 1,
    applies: withScenario,
    group: groups.design,
    label: "Setting",
    help: "How much better the optimal regime is than the best one that treats everyone alike.",
  },
  pilotSize: {
    kind: "number",
    whole: true,
    min: 20,
    max: 5000,
    applies: withScenario,
    advanced: true,
    group: groups.simulation,
    label: "Size of a simulated pilot",
    help: "Without `n`, each simulated trial first draws a pilot of this size, and is sized on it.",
  },
  procedure: {
    kind: "choice",
    choices: choices({ normal: "Normality-based", projection: "Projection, by oversampling a pilot" }),
    default: "normal",
    group: groups.design,
    label: "Procedure",
    help: "The normality-based one trusts its models and gives smaller trials. Projection does not, and needs pilot data.",
  },
  valueSd: { ...valueSdField, group: groups.design },
  sd: {
    kind: "number",
    min: 1e-15,
    max: 1e15,
    group: groups.design,
    label: "SD of the outcome under standard care",
    help: "A rough stand-in for the SD of the regime's estimated value.",
  },
  outcomeColumn: { ...regimeKeys.outcome, applies: withPilot, group: groups.design, label: "Outcome in the pilot" },
  better: { ...regimeKeys.better, applies: withPilot, group: groups.design },
  stages: { ...twoStagesField, defaultText: "the scenario's", group: groups.design },
  effectSize: {
    kind: "number",
    min: 1e-9,
    max: 1000,
    group: groups.effect,
    label: "Standardised gain over standard care",
    help: "The gain divided by the SD of the regime's estimated value. A tolerance is then in the same units.",
  },
  difference: {
    kind: "number",
    min: 1e-15,
    max: 1e15,
    default: ({ scenario, effectSize }): number | undefined =>
      scenario !== undefined && effectSize === undefined ? 1 : undefined,
    defaultText: "1 with a scenario",
    required: ({ effectSize, solveFor }: Draft) => effectSize === undefined && solveFor !== "effectSize",
    group: groups.effect,
    label: "Gain over standard care",
    help: "The smallest gain of the optimal regime that is worth detecting, in the outcome's units.",
  },
  standardCareMean: {
    ...standardCareField,
    required: (draft) => draft.procedure === "projection" && needsPilot(draft),
    defaultText: "the scenario's, else 0",
    group: groups.effect,
  },
  n: keys.n,
  attrition: keys.attrition,
  power: keys.power,
  alpha: keys.alpha,
  sides: { ...keys.sides, advanced: false, help: "The test looks only for a benefit. Two-sided halves its level." },
  ...criterionKeys,
  setAlpha: { ...searchKeys.setAlpha, ...projecting },
  resamples: {
    ...keys.resamples,
    min: 20,
    default: 400,
    ...projecting,
    help: "Of the pilot, at each size tried.",
  },
  searchPoints: { ...searchKeys.searchPoints, ...projecting },
  searchStarts: { ...searchKeys.searchStarts, ...projecting },
  maxN: {
    kind: "number",
    whole: true,
    min: 20,
    max: 1_000_000,
    default: 20_000,
    ...projecting,
    label: "Largest size tried",
    help: "Past this there is no answer.",
  },
  seed: { ...keys.seed, group: groups.test, help: "For the resamples of a pilot." },
  simulateFrom: {
    kind: "choice",
    choices: sources,
    open: (draft) => sources.filter(({ value }) => value !== "pilot" || needsPilot(draft)),
    default: (draft): string =>
      draft.model !== undefined
        ? "model"
        : eligibilityOf(draft) || (draft.procedure === "projection" && needsPilot(draft))
          ? "pilot"
          : "reference",
    defaultText:
      '"model" with a `model`; "pilot" for projection, or if only some are randomised again; else "reference"',
    applies: { only: "without a `scenario`", when: ({ scenario }) => scenario === undefined },
    group: groups.simulation,
    label: "Simulate trials from",
    help: "Each is shifted so that the gain over standard care is the one that you sized for.",
  },
  model: {
    ...modelField,
    default: exampleModel,
    defaultText: "an example",
    applies: whenIs("simulateFrom", "model"),
    group: groups.simulation,
  },
} as const satisfies Fields;

export type OptimalRegime = StudyOf<typeof fields>;

/** A study of the design `optimal-regime`. */
export type OptimalRegimeStudy = Omit<StudyInputOf<"optimal-regime", typeof fields>, "stages"> & {
  readonly stages?: readonly Partial<Stage>[];
};

/** η. */
export const gainOf = (study: OptimalRegime): number => study.effectSize ?? study.difference ?? NaN;

/** B₀ as stated, or else as a scenario implies it. */
export function standardOf(study: OptimalRegime): number | undefined {
  const setting = settingOf(study);
  return study.standardCareMean ?? (setting && setting.fixedValue - gainOf(study));
}

/** B₀ on the scale where more is better. */
export const signedStandardOf = (study: OptimalRegime): number => directionOf(study) * (standardOf(study) ?? 0);

export const stagesOf = ({ stages, scenario = "rose-normal" }: OptimalRegime): readonly Stage[] =>
  stages ?? scenarios[scenario].stages;

/** σ*, if the study states it. */
export const statedSdOf = (study: OptimalRegime): number | undefined =>
  study.valueSd ?? study.sd ?? (study.effectSize !== undefined || study.solveFor === "effectSize" ? 1 : undefined);
