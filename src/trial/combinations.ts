// The one table of features that do not go together. Validation, the form and a test of every pair read it.
import { refuse } from "../study/errors.ts";
import type { Draft } from "../study/fields.ts";

export interface Conflict {
  readonly keys: readonly [string, string];
  /** A sentence that says why, and what to do. */
  readonly reason: string;
}

const marginIsDifference =
  "A margin on a risk is a difference, and beside a ratio it would be read as one. Give `treatedRisk`.";

export const conflicts: readonly Conflict[] = [
  { keys: ["tailDf", "skewness"], reason: "An error is either skewed or heavy-tailed. Keep one." },
  { keys: ["riskRatio", "margin"], reason: marginIsDifference },
  { keys: ["oddsRatio", "margin"], reason: marginIsDifference },
  { keys: ["blockSize", "clusterSizes"], reason: "Clusters of known sizes already have their sequences. Keep one." },
];

const uses = (study: Draft, key: string): boolean => study[key] !== undefined || study.solveFor === key;

/** What stands in the way of adding a key to a study, if anything does. */
export const conflictOf = (key: string, study: Draft): Conflict | undefined =>
  conflicts.find(({ keys }) => keys.includes(key) && keys.every((other) => other === key || uses(study, other)));

export function checkCombinations(study: Draft): void {
  for (const { keys, reason } of conflicts) {
    if (keys.every((key) => uses(study, key)))
      refuse(keys[0], `\`${keys[0]}\` cannot be used with \`${keys[1]}\`. ${reason}`);
  }
}
