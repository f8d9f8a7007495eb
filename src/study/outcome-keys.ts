import { choices, type Condition, type Fields } from "./fields.ts";
import { listed } from "./format.ts";
import { groups } from "./keys.ts";

/** Holds when a key has one of some values. */
export const whenIs = (key: string, ...values: readonly (string | number | boolean)[]): Condition => ({
  only: `when \`${key}\` is ${listed(
    values.map((value) => JSON.stringify(value)),
    "or",
  )}`,
  when: (draft) => values.some((value) => draft[key] === value),
});

const risk = { kind: "number", above: 0, below: 1, required: true, group: groups.effect } as const;
const rate = { kind: "number", min: 1e-9, max: 1e6, required: true, group: groups.effect } as const;

/** Shared keys of the designs that offer several kinds of outcome. A design adds `applies`, and `choices` to `outcome`. */
export const outcomeKeys = {
  outcome: {
    kind: "choice",
    choices: choices({
      continuous: "Continuous",
      binary: "Binary (yes or no)",
      count: "Count",
      survival: "Time to an event",
    }),
    default: "continuous",
    group: groups.effect,
    label: "Type of outcome",
    help: "How the primary outcome is measured.",
  },
  controlRisk: { ...risk, label: "Risk under control", help: "The share who have the outcome: 0.3 for 30%." },
  treatedRisk: { ...risk, label: "Risk under treatment", help: "The share that would make the treatment worthwhile." },
  controlRate: { ...rate, label: "Rate under control", help: "The mean number of events per participant." },
  treatedRate: { ...rate, label: "Rate under treatment", help: "The rate that would make the treatment worthwhile." },
  hazardRatio: {
    kind: "number",
    min: 0.001,
    max: 1000,
    required: true,
    group: groups.effect,
    label: "Hazard ratio",
    help: "Treated over control. Below 1, treatment delays the event.",
  },
  direction: {
    kind: "choice",
    choices: choices({ increase: "An increase", decrease: "A decrease" }),
    default: "increase",
    group: groups.effect,
    label: "Effect to look for",
    help: "On which side of no effect the detectable effect is sought.",
  },
} as const satisfies Fields;
