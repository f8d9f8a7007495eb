// How an analysis meets a scenario: its default stages, the checks that it fits, and the population that scores it.
import { hasTrait } from "../../../../src/estimators/declaration.ts";
import { isLearner, type Learner } from "../../../../src/estimators/regime/learner.ts";
import {
  termKeys,
  type RegimeOptions,
  type Stage,
  type StageInput,
  type StagesField,
} from "../../../../src/estimators/regime/stage-keys.ts";
import { estimatorOf, estimators } from "../../../../src/estimators/registry.ts";
import { refuse, show } from "../../../../src/study/errors.ts";
import type { Draft } from "../../../../src/study/fields.ts";
import { listed } from "../../../../src/study/format.ts";
import type { Analysis } from "../../../../src/study/results.ts";
import { factorsOf } from "../../../../src/table/terms.ts";
import type { Population } from "./population.ts";
import type { Scenario } from "./scenario.ts";

export type RegimeAnalysis = Analysis &
  RegimeOptions & { readonly horizon?: number; readonly standardCareMean?: number };

/** The stages with only the keys that a method has. */
export function stagesFor(method: string, stages: readonly StageInput[]): Draft[] {
  const known = (estimators.get(method)?.fields.stages as StagesField | undefined)?.item.fields ?? {};
  return stages.map((stage) => Object.fromEntries(Object.entries(stage).filter(([key]) => key in known)));
}

export function learnerOf({ method }: Analysis, prefix = ""): Learner {
  const estimator = estimators.get(method);
  if (isLearner(estimator)) return estimator;
  const offered = [...new Set(estimators.values())].filter(isLearner).map(({ id }) => show(id));
  return refuse(
    `${prefix}method`,
    `\`${prefix}method\` is ${show(method)}, but these trials need a method that gives a regime: ${listed(offered, "or")}.`,
  );
}

const folded = (name: string): string => name.trim().toLowerCase();

const modelledStages = (analysis: RegimeAnalysis): readonly Stage[] => {
  const estimator = estimators.get(analysis.method);
  return (isLearner(estimator) && estimator.modelledStages?.(analysis)) || analysis.stages;
};

/** Refuses an analysis whose regime could not be applied to the scenario's people. */
export function checkAgainst(scenario: Scenario, analysis: RegimeAnalysis, prefix: string, direction = "higher"): void {
  const [stages, { better }] = [modelledStages(analysis), analysis];
  const treatments = scenario.stages.map(({ treatment }) => treatment);
  if (String(stages.map(({ treatment }) => folded(treatment))) !== String(treatments.map(folded))) {
    refuse(
      `${prefix}stages`,
      `\`${prefix}stages\` must have one stage for each of this scenario's treatments, in order: ${listed(treatments.map(show))}.`,
    );
  }
  if (better !== direction)
    refuse(`${prefix}better`, `\`${prefix}better\` is ${show(better)}, but in these trials it must be "${direction}".`);
  stages.forEach((stage, index) => {
    const path = `${prefix}stages[${index}]`;
    for (const key of ["eligible", "reward", "treated"] as const) {
      if (stage[key] !== scenario.stages[index][key])
        refuse(
          `${path}.${key}`,
          `\`${path}.${key}\` is ${show(stage[key])}, which does not suit these trials. It must be ${show(scenario.stages[index][key])}.`,
        );
    }
    const known = scenario.columns.slice(0, scenario.columns.indexOf(treatments[index]));
    const isKnown = (name: string): boolean => known.some((column) => folded(column) === folded(name));
    for (const key of [...termKeys.filter((it) => it !== "censoring"), "cutOn"] as const) {
      const stray = [stage[key] ?? []].flat().find((term) => !isKnown(term) && !factorsOf(term).every(isKnown));
      if (stray === undefined) continue;
      refuse(
        `${path}.${key}`,
        `\`${path}.${key}\` holds ${show(stray)}, but before ${treatments[index]} these trials have only ${listed(known.map(show))}.`,
      );
    }
  });
}

const ruleTerms = ({ contrast, cutOn, nextMain, nextContrast }: Stage): string[] => [
  ...contrast,
  ...(nextMain ?? []),
  ...(nextContrast ?? []),
  ...(cutOn ? [cutOn] : []),
];

export function populationFor(scenario: Scenario, analysis: RegimeAnalysis): Population {
  const [stages, { method, horizon }] = [modelledStages(analysis), analysis];
  const readsMain = hasTrait(estimatorOf(method), "rules-read-main-terms");
  const terms = [...stages.flatMap(ruleTerms), ...(readsMain ? stages[0].main : [])];
  return scenario.population(
    terms.flatMap((term) => factorsOf(term).map(folded)),
    horizon,
  );
}
