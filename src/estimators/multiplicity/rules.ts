// Rules that hold the chance of a false positive over a family of tests.
import { choices } from "../../study/fields.ts";

export const multiplicityRules = choices({
  dunnett: "Dunnett's test",
  holm: "Holm's procedure",
  bonferroni: "Bonferroni's correction",
  "fixed-order": "In the order listed",
  none: "No adjustment",
});

export type MultiplicityRule = (typeof multiplicityRules)[number]["value"];

export const multiplicityOption = {
  kind: "choice",
  choices: multiplicityRules,
  defaultText: "none: two arms are compared",
  advanced: true,
  label: "Compare every arm with control, by",
  help: "For a file with more than two arms. Each p-value is then also given adjusted by this rule.",
} as const;

/** For each test, the least level of the family at which it is rejected. `dunnett` adjusts one p-value. */
export function adjustedPs(rule: MultiplicityRule, ps: readonly number[], dunnett: (p: number) => number): number[] {
  const count = ps.length;
  // Holm's k-th smallest must pass its own level, and so must all before it.
  const stepped = (p: number): number => p * ps.filter((other) => other >= p).length;
  const adjust = {
    none: (p: number) => p,
    dunnett,
    bonferroni: (p: number) => count * p,
    holm: (p: number) => Math.max(...ps.filter((other) => other <= p).map(stepped)),
    "fixed-order": (_: number, at: number) => Math.max(...ps.slice(0, at + 1)),
  }[rule];
  return ps.map((p, at) => Math.min(1, adjust(p, at)));
}
