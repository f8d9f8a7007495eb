// What a trial that estimates a regime is sized for: power, a regime near the best, or both.
import { choices, type Draft, type Fields } from "../../src/study/fields.ts";
import { groups } from "../../src/study/keys.ts";
import type { Goal } from "../core/design.ts";

const hasTolerance = (draft: Draft): boolean =>
  draft.valueTolerance !== undefined || draft.solveFor === "valueTolerance";

export const criterionKeys = {
  valueTolerance: {
    kind: "number",
    min: 1e-15,
    max: 1e15,
    required: ({ criterion }) => criterion === "near-optimal" || criterion === "both",
    group: groups.effect,
    label: "Tolerance for the estimated regime",
    help: "How far the mean outcome under the estimated regime may fall short of the best, in the outcome's units.",
  },
  toleranceProbability: {
    kind: "number",
    above: 0.5,
    max: 0.9999,
    default: 0.9,
    advanced: true,
    group: groups.test,
    label: "Target chance of being within tolerance",
    help: "Used when there is a tolerance.",
  },
  criterion: {
    kind: "choice",
    choices: choices({ power: "Power", "near-optimal": "A near-optimal regime", both: "Both (the larger size)" }),
    default: (draft): string => (hasTolerance(draft) ? "both" : "power"),
    defaultText: '"both" with a `valueTolerance`, else "power"',
    advanced: true,
    group: groups.test,
    label: "Size for",
    help: "A near-optimal regime is one within the tolerance of the best.",
  },
} as const satisfies Fields;

export type Criterion = "power" | "near-optimal";

export const criteriaOf = ({ criterion }: { readonly criterion: Criterion | "both" }): Criterion[] =>
  criterion === "both" ? ["power", "near-optimal"] : [criterion];

export const goalOf = (
  criterion: Criterion,
  study: { readonly power: number; readonly toleranceProbability: number },
): Goal =>
  criterion === "power"
    ? { figure: "power", label: "Power", target: study.power }
    : { figure: "withinTolerance", label: "Chance of a near-optimal regime", target: study.toleranceProbability };
