import { choices, type Choice, type Draft, type Fields } from "../../study/fields.ts";
import { groups, keys } from "../../study/keys.ts";
import { describeRegime } from "./names.ts";
import { structures, type Regime, type SmartType } from "./structure.ts";

const regimesOf = (draft: Draft): readonly Regime[] => structures[draft.smartType as SmartType]?.regimes ?? [];

const regimeChoice = (regime: Regime): Choice => ({ value: regime.name, label: describeRegime(regime) });

const aims = choices({
  regimes: "Two embedded regimes",
  "first-stage": "The first treatments, A and B",
  "second-stage": "The second treatments, among non-responders",
  "second-stage-responders": "The second treatments, among responders",
  "best-regime": "All regimes, to screen for the best",
});

const everyRegime = Object.values(structures).flatMap(({ regimes }) => regimes);

/** Keys that a SMART's study and its analyses share. */
export const smartKeys = {
  smartType: {
    kind: "choice",
    choices: choices({
      prototypical: "All non-responders (prototypical)",
      adept: "Non-responders to A only (as in ADEPT)",
      full: "Everyone",
    }),
    default: "prototypical",
    group: groups.design,
    label: "Who is randomised again?",
    help: "All start on A or B. Once response is known, some are randomised again, to C or D.",
  },
  aim: {
    kind: "choice",
    choices: aims,
    open: (draft) => aims.filter(({ value }) => value !== "second-stage-responders" || draft.smartType === "full"),
    default: "regimes",
    group: groups.design,
    label: "What is compared?",
    help: "The primary comparison. A regime is a whole strategy: a first treatment, and what follows it.",
  },
  compare: {
    kind: "list",
    item: {
      kind: "choice",
      choices: [...new Map(everyRegime.map((regime) => [regime.name, regimeChoice(regime)])).values()] as {
        value: string;
        label: string;
      }[],
      open: (draft) => regimesOf(draft).map(regimeChoice),
      label: "Regime",
      help: "Its first treatment and then its second, with 1 for A or C and −1 for B or D.",
    },
    minLength: 2,
    maxLength: 2,
    distinct: true,
    parts: ["First regime", "Second regime"],
    default: (draft): string[] =>
      regimesOf(draft).flatMap(({ name }, index, all) => (index % (all.length - 1) === 0 ? [name] : [])),
    defaultText: "the first and last regimes",
    applies: { only: 'when `aim` is "regimes"', when: (draft) => draft.aim === "regimes" },
    group: groups.design,
    label: "Regimes compared",
    help: "The effect is the first regime's mean minus the second's.",
  },
  allocation: { ...keys.allocation, label: "Share randomised to A", help: "The rest start on B." },
  secondAllocation: {
    ...keys.allocation,
    label: "Share re-randomised to C",
    help: "Of those randomised again. The rest get D.",
  },
} as const satisfies Fields;

/** The keys of an analysis that always compares two regimes. */
export const pairKeys = {
  smartType: smartKeys.smartType,
  compare: { ...smartKeys.compare, applies: undefined },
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
