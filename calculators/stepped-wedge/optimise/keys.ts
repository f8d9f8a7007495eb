// The keys that a search for a layout has beside those of a study.
import { choices, type Fields, type Values } from "../../../src/study/fields.ts";
import { whenIs } from "../../../src/study/outcome-keys.ts";

const cost = { kind: "number", min: 0, max: 1e12 } as const;

export const searchKeys = {
  clusters: {
    kind: "number",
    whole: true,
    min: 3,
    max: 60,
    required: true,
    label: "Clusters",
    help: "The search keeps them all.",
  },
  periods: {
    kind: "number",
    whole: true,
    min: 2,
    max: 24,
    required: true,
    label: "Periods",
    help: "The longest that the trial may last.",
  },
  transitionPeriods: {
    kind: "number",
    whole: true,
    min: 0,
    max: 22,
    default: 0,
    label: "Transition periods",
    help: "Unmeasured periods between a cluster's last control period and its first treated one.",
  },
  goal: {
    kind: "choice",
    choices: choices({
      cheapest: "The cheapest",
      "most-powerful": "The most powerful",
    }),
    default: "cheapest",
    label: "Look for",
    help: "The cheapest layout that reaches the target power, or the most powerful within a budget.",
  },
  budget: {
    kind: "number",
    above: 0,
    max: 1e18,
    defaultText: "no limit",
    applies: whenIs("goal", "most-powerful"),
    label: "Budget",
    help: "In the same unit as the costs.",
  },
  clusterCost: { ...cost, default: 0, label: "Cost of a cluster", help: "Paid once for each." },
  periodCost: {
    ...cost,
    default: 0,
    label: "Cost of measuring a cluster for a period",
    help: "Apart from its participants.",
  },
  participantCost: { ...cost, default: 1, label: "Cost of a measurement", help: "Of one participant in one period." },
  everyClusterSwitches: {
    kind: "boolean",
    default: true,
    label: "Measure every cluster under both conditions",
    help: "Without this, some clusters may stay in one condition throughout.",
  },
  gaps: {
    kind: "boolean",
    default: false,
    label: "Measurement may stop and start again",
    help: "It can save more, but is harder to run.",
  },
} as const satisfies Fields;

export type SearchKeys = Values<typeof searchKeys>;
