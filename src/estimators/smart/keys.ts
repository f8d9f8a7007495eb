// The keys of a SMART of one of the usual types. Those for a tree are in tree-keys.ts.
import { choices, type Choice, type Condition, type Draft, type Fields } from "../../study/fields.ts";
import { groups, keys } from "../../study/keys.ts";
import { candidatesOf, comparedNames, comparedResponse, type Question } from "./aims.ts";
import { describeCandidate } from "./names.ts";

export const withoutTree: Condition = {
  only: "without a `tree`",
  when: (draft) => draft.tree === undefined,
  excuses: () => false,
};

export const effectAims = choices({
  regimes: "Two embedded regimes",
  "first-stage": "The first treatments",
  "second-stage": "The second treatments, among non-responders",
  "second-stage-responders": "The second treatments, among responders",
});

/** A tree may be asked anything, and is then told which branch falls short. */
export const openAims = (aims: readonly Choice[], { tree, smartType }: Draft): Choice[] =>
  aims.filter(
    ({ value: aim }) =>
      tree !== undefined ||
      comparedResponse({ aim }) === undefined ||
      candidatesOf({ smartType, aim } as Question).length > 0,
  );

export const candidateChoices = (question: Question): Choice[] =>
  candidatesOf(question).map((value) => ({ value, label: describeCandidate(question, value) }));

export const typeKeys = {
  smartType: {
    kind: "choice",
    choices: choices({
      prototypical: "All non-responders (prototypical)",
      adept: "Non-responders to A only (as in ADEPT)",
      responders: "All responders",
      full: "Everyone",
    }),
    default: "prototypical",
    applies: withoutTree,
    group: groups.design,
    label: "Who is randomised again?",
    help: "All start on A or B. Once response is known, some are randomised again, to C or D.",
  },
  aim: {
    kind: "choice",
    choices: effectAims,
    open: (draft) => openAims(effectAims, draft),
    default: "regimes",
    group: groups.design,
    label: "What is compared?",
    help: "The primary comparison. A regime is a whole strategy: a first treatment, and what follows it.",
  },
  compare: {
    kind: "list",
    item: {
      kind: "choice",
      // A form passes over one of these that no longer applies. Any other name goes through, to be refused.
      choices: (["prototypical", "adept", "full"] as const)
        .flatMap((smartType) => [...candidatesOf({ smartType }), "1"])
        .map((value) => ({ value, label: value })),
      open: (draft) => candidateChoices(draft),
      valid: 'a name, such as "1,-1" or "App,Coach"',
      label: "Regime",
      help: "Its first treatment and then its second, with 1 for A or C and −1 for B or D.",
    },
    minLength: 2,
    maxLength: 2,
    distinct: true,
    parts: ["First regime", "Second regime"],
    default: (draft): readonly string[] | undefined => comparedNames({ ...draft, compare: undefined }),
    defaultText: "the first and last regimes",
    applies: { only: 'when `aim` is "regimes"', when: (draft) => draft.aim === "regimes" },
    group: groups.design,
    label: "Regimes compared",
    help: "The effect is the first regime's mean minus the second's.",
  },
  allocation: {
    ...keys.allocation,
    applies: withoutTree,
    label: "Share randomised to A",
    help: "The rest start on B.",
  },
  secondAllocation: {
    ...keys.allocation,
    applies: withoutTree,
    label: "Share re-randomised to C",
    help: "Of those randomised again. The rest get D.",
  },
} as const satisfies Fields;
