// How a study or an analysis names each stage's columns and models.
import { refuse, show } from "../../study/errors.ts";
import { choices, type Fields } from "../../study/fields.ts";
import { keys } from "../../study/keys.ts";
import { treatedField } from "../../table/codes.ts";
import type { Roles } from "../declaration.ts";
import { analysisKeys } from "../estimator.ts";

/** The working model is Q = main′β + a × contrast′ψ with a = ±1, each part after an intercept. */
export interface Stage {
  readonly treatment: string;
  readonly treated?: string | number;
  readonly main: readonly string[];
  readonly contrast: readonly string[];
  readonly propensity?: readonly string[];
  readonly probability?: number;
  readonly eligible?: string;
  readonly reward?: string;
  readonly nextMain?: readonly string[];
  readonly nextContrast?: readonly string[];
  readonly rule?: readonly number[];
  readonly cutOn?: string;
  readonly cuts?: readonly number[];
  readonly start?: string;
  readonly censoring?: readonly string[];
}

export type StageInput = Pick<Stage, "treatment"> & Partial<Stage>;

export const termList = {
  kind: "list",
  item: { kind: "text", label: "Term", help: 'A column, or a product such as "age:a1".' },
  maxLength: 50,
  distinct: true,
} as const;

export const modelKeys = {
  treatment: { kind: "column", required: true, label: "Treatment", help: "The column of this stage's two treatments." },
  treated: treatedField,
  main: {
    ...termList,
    default: [],
    label: "Predictors of the outcome",
    help: "Terms that act whatever the treatment.",
  },
  contrast: {
    ...termList,
    default: [],
    label: "Tailoring variables",
    help: "Terms that the choice of treatment may depend on.",
  },
} as const satisfies Fields;

export const stageKeys = {
  ...modelKeys,
  probability: {
    kind: "number",
    above: 0,
    below: 1,
    defaultText: "estimated",
    advanced: true,
    label: "Chance of treatment",
    help: "The known chance of the treated arm, as in a trial. It replaces the fit of `propensity`.",
  },
  propensity: {
    ...termList,
    default: [],
    advanced: true,
    label: "Predictors of treatment",
    help: "Terms of a logistic model of who was treated.",
  },
  eligible: {
    kind: "column",
    defaultText: "everyone",
    advanced: true,
    label: "Randomised at this stage",
    help: "A 0/1 column. Rows with 0 may hold blanks, enter none of this stage's fits and keep their outcome.",
  },
  reward: {
    kind: "column",
    advanced: true,
    label: "Outcome of this stage",
    help: "A column that is added to the final outcome.",
  },
} as const satisfies Fields;

/** A list of stages, as the form's editor reads it. */
export interface StagesField<F extends Fields = Fields> {
  readonly kind: "list";
  readonly item: { readonly kind: "object"; readonly fields: F; readonly label: string; readonly help: string };
  readonly minLength: number;
  readonly maxLength: number;
  readonly label: string;
  readonly help: string;
  readonly editor: string;
  /** Keys that only the first stage has. */
  readonly firstOnly?: readonly string[];
  /** Keys that the first stage lacks. */
  readonly laterOnly?: readonly string[];
}

export const stagesField = <F extends Fields>(fields: F, minLength = 1, maxLength = 10): StagesField<F> => ({
  kind: "list",
  item: { kind: "object", fields, label: "Stage", help: "One decision." },
  minLength,
  maxLength,
  editor: "stages",
  label: "Stages",
  help: "The decisions in time order. Use only what is known before each decision.",
});

/** Options that every method for regimes has. */
export const regimeKeys = {
  stages: { ...stagesField(stageKeys), required: true },
  outcome: analysisKeys.outcome,
  better: {
    kind: "choice",
    choices: choices({ higher: "Higher", lower: "Lower" }),
    default: "higher",
    label: "Better outcomes are",
    help: "The direction that the regime aims for.",
  },
  term: {
    kind: "text",
    advanced: true,
    label: "Term to follow",
    help: 'The estimate whose power, bias and coverage a simulation reports, such as "a2:x2".',
  },
  alpha: analysisKeys.alpha,
  seed: keys.seed,
} as const satisfies Fields;

export const modelRoles: Roles = { "stages[].treatment": "arm", "stages[].main": "term", "stages[].contrast": "term" };

export const regimeRoles: Roles = {
  ...modelRoles,
  "stages[].propensity": "term",
  "stages[].eligible": "indicator",
  "stages[].reward": "number",
  outcome: "outcome",
};

export interface RegimeOptions {
  readonly stages: readonly Stage[];
  readonly outcome: string;
  readonly better?: "higher" | "lower";
  readonly term?: string;
  readonly alpha: number;
  readonly seed?: number;
}

export const termKeys = ["main", "contrast", "propensity", "nextMain", "nextContrast", "censoring"] as const;

/** The names of a stage's ψ in a result. */
export const contrastNames = ({ treatment, contrast }: Stage): string[] => [
  treatment,
  ...contrast.map((term) => `${treatment}:${term}`),
];

/** The names of a stage's β and then its ψ. */
export const coefficientNames = (stage: Stage, index: number): string[] => [
  ...["intercept", ...stage.main].map((term) => `stage${index + 1}:${term}`),
  ...contrastNames(stage),
];

const same = (first: string, second: string): boolean => first.trim().toLowerCase() === second.trim().toLowerCase();

/** Before there is a table to settle it, a colon with a space after it is taken as part of a name: "Week 6: score". */
const factorsIn = (term: string): string[] => term.split(/:(?! )| : /);

/** Refuses a treatment used twice, and a term that is not known when its stage's decision is made. */
export function checkStages(stages: readonly Stage[], outcome: string, prefix: string): void {
  stages.forEach((stage, index) => {
    const path = `${prefix}stages[${index}]`;
    if (
      [outcome, ...stages.slice(0, index).map(({ treatment }) => treatment)].some((it) => same(it, stage.treatment))
    ) {
      const key = `${path}.treatment`;
      refuse(
        key,
        `\`${key}\` is ${show(stage.treatment)}, which is the outcome or an earlier stage's treatment. Each stage needs its own column.`,
      );
    }
    const unknown = [outcome, ...stages.slice(index).map(({ treatment }) => treatment)];
    for (const name of termKeys) {
      // The chance of censoring may depend on the treatment just given.
      const barred = name === "censoring" ? unknown.filter((it) => it !== stage.treatment) : unknown;
      const late = stage[name]?.find((term) =>
        [term, ...factorsIn(term)].some((factor) => barred.some((it) => same(it, factor))),
      );
      if (late === undefined) continue;
      const key = `${path}.${name}`;
      refuse(
        key,
        `\`${key}\` holds ${show(late)}, but a stage's terms may not use the outcome, its own treatment or a later one. The treatment is in the model already.`,
      );
    }
  });
}

export const directionOf = ({ better }: Pick<RegimeOptions, "better">): 1 | -1 => (better === "lower" ? -1 : 1);

/** The stage of one of `contrastNames`, and its place among that stage's. */
export function placeOf(stages: readonly Stage[], term: string): [stage: number, coefficient: number] {
  const index = stages.findIndex((stage) => contrastNames(stage).includes(term));
  return [index, contrastNames(stages[index]).indexOf(term)];
}
