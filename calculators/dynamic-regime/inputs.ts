import { regimeKeys, termList } from "../../src/estimators/regime/stage-keys.ts";
import type { Condition, Fields } from "../../src/study/fields.ts";
import { groups, keys } from "../../src/study/keys.ts";
import { whenIs } from "../../src/study/outcome-keys.ts";
import type { Analysis } from "../../src/study/results.ts";
import type { StudyInputOf, StudyOf } from "../core/design.ts";
import { modelField } from "../shared/own-model.ts";
import { criterionKeys } from "../shared/regime-criteria.ts";
import { scenarioKeys } from "./scenario-keys.ts";
import { scenarios, type ScenarioId } from "./scenarios.ts";

const hasOptimum: Condition = {
  only: "where the best regime of the `scenario` is known",
  when: ({ scenario }) => !Object.hasOwn(scenarios, String(scenario)) || scenarios[scenario as ScenarioId].hasOptimum,
};

const isOwn = whenIs("scenario", "own-model");

export const fields = {
  scenario: {
    kind: "choice",
    choices: (Object.keys(scenarios) as ScenarioId[]).map((value) => ({ value, label: scenarios[value].label })),
    required: true,
    default: ({ model }): string | undefined => (model === undefined ? undefined : "own-model"),
    defaultText: '"own-model" with a `model`',
    group: groups.design,
    label: "Scenario",
    help: "The model that generates the trials: your own, or a published one with its usual analysis.",
  },
  model: { ...modelField, required: true, applies: isOwn },
  tailoring: {
    ...termList,
    defaultText: "everything observed",
    applies: isOwn,
    group: groups.design,
    label: "Tailoring variables",
    help: "The names that the rules may use, each from when it is known. Fewer are learnt sooner, but may miss something.",
  },
  better: { ...regimeKeys.better, applies: isOwn, group: groups.design },
  ...scenarioKeys,
  term: {
    kind: "text",
    defaultText: "the method's own",
    group: groups.design,
    label: "Effect to detect",
    help: 'The estimate whose power is reported: a treatment such as "a1", or its interaction with a tailoring variable, such as "a2:o2".',
  },
  n: { ...keys.n, min: 20 },
  power: keys.power,
  alpha: keys.alpha,
  ...criterionKeys,
  valueTolerance: { ...criterionKeys.valueTolerance, applies: hasOptimum, group: groups.test },
  criterion: {
    ...criterionKeys.criterion,
    open: (draft) => criterionKeys.criterion.choices.filter(({ value }) => value === "power" || hasOptimum.when(draft)),
  },
  testSize: {
    kind: "number",
    whole: true,
    min: 1000,
    max: 1_000_000,
    default: 100_000,
    advanced: true,
    group: groups.simulation,
    label: "Size of the test population",
    help: "The people on whom each estimated regime is scored, where its value has no exact sum.",
  },
} as const satisfies Fields;

export type DynamicRegime = StudyOf<typeof fields>;

/** A study of the design `dynamic-regime`. */
export type DynamicRegimeStudy = StudyInputOf<"dynamic-regime", typeof fields>;

export const firstAnalysisOf = ({ analyses, scenario }: Pick<DynamicRegime, "analyses" | "scenario">): Analysis =>
  Object.values(analyses ?? scenarios[scenario].analyses)[0];
