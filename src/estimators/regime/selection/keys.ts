// The options of `contrast-selection`.
import { refuse, show } from "../../../study/errors.ts";
import { choices, isRecord, type Fields, type ListField } from "../../../study/fields.ts";
import { readFields } from "../../../study/validate.ts";
import {
  checkStages,
  regimeKeys,
  stageKeys,
  stagesField,
  termList,
  type RegimeOptions,
  type Stage,
} from "../stage-keys.ts";

export interface Candidate {
  readonly label: string;
  readonly model: "linear" | "tree";
  readonly contrast: readonly string[];
}

type CandidateInput = "linear" | "tree" | "constant" | (Pick<Candidate, "model"> & Partial<Candidate>);

export interface SelectionOptions extends RegimeOptions {
  readonly stages: readonly (Stage & { readonly candidates?: readonly CandidateInput[] })[];
  readonly candidates: readonly CandidateInput[];
  readonly splits: number;
  readonly validationShare: number;
  readonly protect?: number;
  readonly halvings?: number;
  readonly minLeaf: number;
  readonly prune: boolean;
}

const candidateKeys = {
  label: { kind: "text", label: "Label", help: "Its name in the results." },
  model: {
    kind: "choice",
    choices: choices({ linear: "Linear", tree: "Tree" }),
    required: true,
    label: "Model",
    help: "",
  },
  contrast: { ...termList, label: "Tailoring variables", help: "The default is the stage's." },
} as const satisfies Fields;

const valid = '"linear", "tree", "constant" or { "label", "model", "contrast" }';

const candidatesField = {
  kind: "list",
  minLength: 1,
  maxLength: 10,
  item: {
    kind: "custom",
    valid,
    label: "Candidate",
    help: "A model of the treatment's effect.",
    read(value, path): CandidateInput {
      if (value === "linear" || value === "tree" || value === "constant") return value;
      if (isRecord(value)) return readFields(candidateKeys, value, { prefix: `${path}.` });
      return refuse(path, `\`${path}\` is ${show(value)}, but must be ${valid}.`);
    },
  },
  label: "Candidates",
  help: 'The models of the effect to choose between, the simplest first, such as ["constant", "linear", "tree"].',
} as const satisfies ListField;

export const selectionKeys = {
  ...regimeKeys,
  stages: {
    ...stagesField({
      ...stageKeys,
      candidates: { ...candidatesField, advanced: true, defaultText: "the analysis's", help: "This stage's own." },
    }),
    required: true,
  },
  candidates: { ...candidatesField, default: ["linear", "tree"] },
  protect: {
    kind: "number",
    above: 0,
    below: 0.5,
    defaultText: "none: the least risk wins",
    label: "Keep the first unless beaten at level",
    help: "The one-sided level at which another candidate must beat the first, such as 0.05.",
  },
  splits: {
    kind: "number",
    whole: true,
    min: 2,
    max: 10_000,
    default: 100,
    advanced: true,
    label: "Splits",
    help: "Random splits into training and validation rows.",
  },
  validationShare: {
    kind: "number",
    above: 0,
    max: 0.5,
    default: 0.2,
    advanced: true,
    label: "Share for validation",
    help: "Of each arm, in each split.",
  },
  halvings: {
    kind: "number",
    whole: true,
    min: 2,
    max: 10_000,
    default: 20,
    applies: { only: "with `protect`", when: ({ protect }) => protect !== undefined },
    advanced: true,
    label: "Halvings",
    help: "Random halvings of the data, which show how far the splits are correlated.",
  },
  prune: {
    kind: "boolean",
    default: true,
    advanced: true,
    label: "Prune the tree",
    help: "Takes away the splits that chance could explain. An unpruned tree overfits, and is seldom chosen.",
  },
  minLeaf: {
    kind: "number",
    whole: true,
    min: 2,
    max: 100_000,
    default: 5,
    advanced: true,
    label: "Smallest leaf",
    help: "The fewest rows of each arm in a leaf of a tree.",
  },
} as const satisfies Fields;

export function candidatesAt({ stages, candidates }: SelectionOptions, index: number): Candidate[] {
  const { contrast, candidates: own = candidates } = stages[index];
  return own.map((given) => {
    if (given === "constant") return { label: given, model: "linear", contrast: [] };
    if (typeof given === "string") return { label: given, model: given, contrast };
    return { label: given.label ?? given.model, model: given.model, contrast: given.contrast ?? contrast };
  });
}

/** Each stage with every tailoring variable that it or a candidate names. */
export const widenedStages = (options: SelectionOptions): Stage[] =>
  options.stages.map((stage, index) => ({
    ...stage,
    contrast: [...new Set([stage, ...candidatesAt(options, index)].flatMap(({ contrast }) => contrast))],
  }));

export function checkSelection(options: SelectionOptions, prefix: string): void {
  options.stages.forEach((stage, index) => {
    const key = `${prefix}${stage.candidates ? `stages[${index}].` : ""}candidates`;
    const labels = candidatesAt(options, index).map(({ label }) => label);
    const bad = labels.find((label, at) => labels.indexOf(label) < at || label.includes(".") || label in {});
    if (bad !== undefined)
      refuse(
        key,
        `\`${key}\` has the label ${show(bad)}, but each candidate needs a plain \`label\` of its own, without a dot.`,
      );
  });
  checkStages(widenedStages(options), options.outcome, prefix);
}
