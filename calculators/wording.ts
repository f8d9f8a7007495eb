// Phrases that every design's narrative shares.
import { formatChance, formatNumber, formatShare } from "../src/study/format.ts";
import type { Calculation, StudyCore } from "../src/study/results.ts";
import { version } from "../src/study/version.ts";
import type { Narrative } from "./design.ts";
import type { TestDetails } from "./power.ts";

export type KeyFigure = Narrative["figures"][number];

export const software = `Trialwright ${version}`;

/** Such as "a two-sided t test with 32 degrees of freedom at the 5% level". */
export function testPhrase({ alpha }: StudyCore, { df, rejectionSide }: TestDetails): string {
  const test = df === undefined ? "z test" : `t test with ${formatNumber(df)} degree${df === 1 ? "" : "s"} of freedom`;
  const side = { both: "", upper: ", rejecting for a positive effect,", lower: ", rejecting for a negative effect," }[
    rejectionSide
  ];
  return `a ${rejectionSide === "both" ? "two" : "one"}-sided ${test}${side} at the ${formatShare(alpha)} level`;
}

export function powerFigure({ study, power }: Calculation<StudyCore>): KeyFigure {
  return {
    label: "Power",
    value: power === null ? "none" : formatChance(power),
    note: study.solveFor === "power" ? "at this size" : `target ${formatShare(study.power)}`,
  };
}

/** The figures of an answer, by the key that each shows, with the one that was solved for moved to the front. */
export function solvedFirst(solveFor: string, figures: Readonly<Record<string, KeyFigure>>): KeyFigure[] {
  const { [solveFor]: solved, ...others } = figures;
  return [...(solved ? [solved] : []), ...Object.values(others)];
}
