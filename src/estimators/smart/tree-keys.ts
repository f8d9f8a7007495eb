// The keys that a SMART of any shape shares with its analyses.
import { choices, type Condition, type Draft, type Fields } from "../../study/fields.ts";
import { groups } from "../../study/keys.ts";
import { candidatesOf, comparedNames, hasEffect } from "./aims.ts";
import { effectAims, openAims, typeKeys } from "./keys.ts";
import { isSound, treeField, treeLimits } from "./tree.ts";

export const analysedAims = [
  ...effectAims,
  ...choices({
    omnibus: "All regimes, to test for any difference",
    "best-regime": "All regimes, to screen for the best",
  }),
];

const canCompare = (draft: Draft): boolean => isSound(draft) && candidatesOf(draft).length > 0;

const betweenTwo: Condition = {
  only: "to an aim with one effect, without `regimeContrast`",
  when: (draft) => hasEffect(draft) && draft.regimeContrast === undefined && canCompare(draft),
  // The tree's own fault is reported instead.
  excuses: (_, draft) => !canCompare(draft),
};

export const smartKeys = {
  tree: treeField,
  smartType: typeKeys.smartType,
  aim: { ...typeKeys.aim, choices: analysedAims, open: (draft) => openAims(analysedAims, draft) },
  regimeContrast: {
    kind: "list",
    item: { kind: "number", min: -1000, max: 1000, label: "Coefficient", help: "Of one regime." },
    minLength: 2,
    maxLength: treeLimits.regimes,
    defaultText: "none: two are compared",
    applies: { only: 'when `aim` is "regimes"', when: ({ aim }) => aim === "regimes" },
    editor: "smart-regimes",
    advanced: true,
    group: groups.design,
    label: "A contrast of all the regimes",
    help: "One number for each regime, summing to 0, such as 0.5, 0.5 and −1 to pool two against a third.",
  },
  compare: {
    ...typeKeys.compare,
    item: { ...typeKeys.compare.item, label: "Name", help: "A regime, a first treatment or an option, as `aim` asks." },
    parts: ["First", "Second"],
    default: (draft): readonly string[] | undefined =>
      draft.tree || (draft.aim ?? "regimes") === "regimes"
        ? comparedNames({ ...draft, compare: undefined })
        : undefined,
    defaultText: "the first and the last; of options, the first two",
    applies: betweenTwo,
    editor: "smart-compare",
    label: "The two compared",
    help: "The effect is that of the first against the second.",
  },
  allocation: typeKeys.allocation,
  secondAllocation: typeKeys.secondAllocation,
} as const satisfies Fields;

/** The keys of an analysis that always compares two regimes. */
export const pairKeys = {
  tree: treeField,
  smartType: smartKeys.smartType,
  compare: smartKeys.compare,
  allocation: smartKeys.allocation,
  secondAllocation: smartKeys.secondAllocation,
} as const satisfies Fields;

export const minPerCellKey = {
  kind: "number",
  whole: true,
  min: 1,
  max: 1000,
  default: 3,
  group: groups.design,
  label: "Fewest wanted on each path",
  help: "Enough to rehearse every sequence of treatments.",
} as const satisfies Fields[string];

export const marginKey = {
  kind: "one-or-each",
  item: { kind: "number", min: -1e15, max: 1e15, label: "Margin", help: "The effect to rule out." },
  parts: ["Lower", "Upper, for equivalence"],
  defaultText: "none: a test of superiority",
  applies: { only: "to an aim with one effect", when: hasEffect },
  group: groups.test,
  label: "Non-inferiority margin",
  help: "The effect to rule out, as the first compared minus the second: a difference in the outcome's units or in risk, or a hazard ratio. Two margins test equivalence.",
} as const satisfies Fields[string];

export const secondUnitKey = {
  kind: "choice",
  choices: choices({ cluster: "Whole clusters", person: "People within clusters" }),
  defaultText: "whole clusters",
  group: groups.design,
  label: "Who responds and is randomised again?",
  help: "With people, clusters draw only the first treatment, and a response rate is a share of people.",
} as const satisfies Fields[string];
