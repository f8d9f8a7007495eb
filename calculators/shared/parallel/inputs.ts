// The outcome and the test, which individually and cluster randomised parallel trials share.
import type { Draft, Fields, Values } from "../../../src/study/fields.ts";
import { groups, keys } from "../../../src/study/keys.ts";
import { outcomeKeys, whenIs } from "../../../src/study/outcome-keys.ts";
import type { StudyCore } from "../../../src/study/results.ts";
import type { Alternatives } from "../../core/design.ts";
import { continuousWays } from "../effect.ts";
import { relativeEffectKeys } from "../relative-effect.ts";

export const [isContinuous, isBinary, isCount, isSurvival] = (
  ["continuous", "binary", "count", "survival"] as const
).map((outcome) => whenIs("outcome", outcome));

const effectsByOutcome: Readonly<Record<string, readonly string[]>> = {
  continuous: ["effectSize", "difference"],
  binary: ["treatedRisk"],
  count: ["treatedRate"],
  survival: ["hazardRatio"],
};

export const solvableEffects = ({ outcome = "continuous" }: Draft): readonly string[] =>
  Object.hasOwn(effectsByOutcome, String(outcome)) ? effectsByOutcome[String(outcome)] : [];

const duration = { kind: "number", min: 0, max: 1e9, applies: isSurvival, group: groups.effect } as const;

export const outcomeFields = {
  outcome: outcomeKeys.outcome,
  effectSize: { ...keys.effectSize, applies: isContinuous },
  difference: { ...keys.difference, applies: isContinuous },
  sd: { ...keys.sd, applies: isContinuous },
  controlRisk: { ...outcomeKeys.controlRisk, applies: isBinary },
  treatedRisk: { ...outcomeKeys.treatedRisk, required: false, applies: isBinary },
  hazardRatio: { ...outcomeKeys.hazardRatio, required: false, applies: isSurvival },
  controlMedian: {
    ...duration,
    min: 1e-6,
    label: "Median time to the event under control",
    help: "In any unit, such as months. Use the same unit for the times below.",
  },
  controlRate: {
    ...outcomeKeys.controlRate,
    required: isCount.when,
    applies: whenIs("outcome", "count", "survival"),
    help: "Events per participant in one unit of time, such as a year.",
  },
  treatedRate: { ...outcomeKeys.treatedRate, required: false, applies: isCount },
  ...relativeEffectKeys,
  exposure: {
    ...duration,
    min: 1e-6,
    default: 1,
    applies: isCount,
    label: "Time observed per participant",
    help: "In the same unit as the rates.",
  },
  accrualTime: {
    ...duration,
    default: 0,
    label: "Length of recruitment",
    help: "Participants enter evenly over this time. 0 means that all enter at once.",
  },
  followUp: {
    ...duration,
    required: true,
    label: "Follow-up after recruitment",
    help: "From the last participant's entry to the end of the trial.",
  },
  dropoutRate: {
    ...duration,
    max: 1e6,
    default: 0,
    advanced: true,
    label: "Rate of dropout",
    help: "The hazard of being lost, per unit of time. Those lost count until they leave.",
  },
  direction: {
    ...outcomeKeys.direction,
    default: (draft: Draft) =>
      draft.solveFor === "hazardRatio" || draft.solveFor === "relativeReduction" ? "decrease" : "increase",
    defaultText: '"decrease" for a hazard ratio or a relative reduction, else "increase"',
    applies: {
      only: "when an effect is solved for",
      when: (draft) => [...solvableEffects(draft), ...Object.keys(relativeEffectKeys)].includes(String(draft.solveFor)),
      isIgnoredOtherwise: true,
    },
  },
} as const satisfies Fields;

export const outcomeAssumptionKeys = [
  ...["effectSize", "difference", "sd", "r2Individual", "controlRisk", "treatedRisk", "controlRate", "treatedRate"],
  ...["hazardRatio", "controlMedian", "dropoutRate", "attrition"],
];

export const testFields = {
  power: keys.power,
  alpha: keys.alpha,
  sides: keys.sides,
  margin: {
    kind: "number",
    min: -1e15,
    max: 1e15,
    defaultText: "none: a test of superiority",
    group: groups.test,
    label: "Non-inferiority margin",
    help: "Leave it empty to test superiority. The effect to rule out: for means and risks, treated minus control (−0.1 for a risk 10 points lower); for rates and hazards, a ratio such as 1.3.",
  },
} as const satisfies Fields;

export const outcomeAlternatives: readonly Alternatives[] = [
  { label: "Give the effect as", when: ({ outcome = "continuous" }) => outcome === "continuous", ways: continuousWays },
  {
    label: "Give the control arm's events as",
    when: isSurvival.when,
    ways: [
      {
        label: "A median time",
        keys: ["controlMedian"],
        start: ({ controlRate }) => ({ controlMedian: halfLife(controlRate) }),
      },
      {
        label: "A rate",
        keys: ["controlRate"],
        start: ({ controlMedian }) => ({ controlRate: halfLife(controlMedian) }),
      },
    ],
  },
];

/** Turns a rate into a median, and a median into a rate. */
const halfLife = (value: unknown): number | undefined =>
  typeof value === "number" ? Number((Math.LN2 / value).toPrecision(4)) : undefined;

/** What the two designs' studies have in common. */
export type Parallel = StudyCore &
  Values<typeof outcomeFields> &
  Values<typeof testFields> & {
    readonly allocation: number;
    readonly attrition: number;
    readonly r2Individual?: number;
    readonly controlHazards?: readonly { readonly rate: number }[];
  };
