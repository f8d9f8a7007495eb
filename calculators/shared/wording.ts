// Phrases that every design's narrative shares.
import { formatChance, formatStated, formatNumber, formatShare } from "../../src/study/format.ts";
import { verbatim } from "../../src/study/names.ts";
import type { Calculation, StudyCore } from "../../src/study/results.ts";
import { version } from "../../src/study/version.ts";
import type { Narrative, ParagraphParts } from "../core/design.ts";
import type { TestDetails } from "../core/power.ts";

export type KeyFigure = Narrative["figures"][number];

/** Headline figures, by the key that each shows. */
export type KeyFigures = Readonly<Record<string, KeyFigure>>;

export const software = `Trialwright ${version}`;

/** Such as "a two-sided t test with 32 degrees of freedom at the 5% level". */
export function testPhrase({ alpha }: StudyCore, { df, rejectionSide }: TestDetails): string {
  const test = df === undefined ? "z test" : `t test with ${formatNumber(df)} degree${df === 1 ? "" : "s"} of freedom`;
  const side = { both: "", upper: ", rejecting for a positive effect,", lower: ", rejecting for a negative effect," }[
    rejectionSide
  ];
  return `a ${rejectionSide === "both" ? "two" : "one"}-sided ${test}${side} at the ${formatShare(alpha)} level`;
}

/** Nothing where the power was what was asked for. */
export const targetNote = ({ solveFor, power }: StudyCore): string =>
  solveFor === "power" ? "" : ` (the target was ${formatShare(power)})`;

/** Such as "80.3% power (the target was 80%)". */
export const powerPhrase = ({ study, power }: Calculation<StudyCore>): string =>
  `${formatChance(power ?? 0)} power${targetNote(study)}`;

export const publishedPowerRemark = (power: number): string =>
  `The published formula gives ${formatChance(power)} power at this size, but it is not for the test that is planned.`;

export const groundsForEffect = "This effect rests on {sources.effect}";

export const duration = (time: number): string => `${formatStated(time)} {timeUnit${time === 1 ? ".one" : ""}}`;

export const perTime = (rate: number): string => `${formatStated(rate)} per {timeUnit.one}`;

export const dropoutPhrase = (hazard: number): string =>
  `dropout of ${formatNumber(-100 * Math.expm1(-hazard))}% per {timeUnit.one} (a hazard of ${formatNumber(hazard)})`;

export const followUpPhrase = (accrualTime: number, followUp: number): string =>
  accrualTime > 0
    ? `even recruitment over ${duration(accrualTime)} with a further ${duration(followUp)} of follow-up`
    : `follow-up of everyone for ${duration(followUp)}`;

/** An analysis that a study names is known by its label, unless that is only "primary". */
export function analysisSentence({ analyses }: StudyCore, recommended: string): string {
  const [label] = Object.keys(analyses ?? {});
  if (label === undefined) return `The analysis will use ${recommended}.`;
  return label === "primary" ? "The analysis will use {analysis}." : `The analysis will be “${verbatim(label)}”.`;
}

export const inParts = (parts: ParagraphParts): Pick<Narrative, "paragraph" | "parts"> => ({
  parts,
  paragraph: Object.values(parts).filter(Boolean).join(" "),
});

export const afterLosses = (analysed: number): string => `about ${formatNumber(Math.round(analysed))} after losses`;

/** Shown only when it was solved for. */
export const clusterSizeFigure = (
  { solveFor, clusterSize = 0 }: { readonly solveFor: string; readonly clusterSize?: number },
  note = "enrolled in each",
): KeyFigures =>
  solveFor === "clusterSize" ? { clusterSize: { label: "Cluster size", value: formatStated(clusterSize), note } } : {};

export const participantsFigure = ({ participants }: Calculation<StudyCore>, note: string): KeyFigure => ({
  label: "Participants",
  value: formatStated(participants ?? 0),
  note,
});

export const eventsFigure = (events?: number): KeyFigures =>
  events === undefined
    ? {}
    : { events: { label: "Events", value: formatStated(Math.round(events)), note: "expected in all" } };

export function powerFigure({ study, power }: Calculation<StudyCore>): KeyFigure {
  return {
    label: "Power",
    value: power === null ? "none" : formatChance(power),
    note: study.solveFor === "power" ? "at this size" : `target ${formatShare(study.power)}`,
  };
}

/** Moves the figure that was solved for to the front. */
export function solvedFirst(solveFor: string, figures: KeyFigures): KeyFigure[] {
  const { [solveFor]: solved, ...others } = figures;
  return [...(solved ? [solved] : []), ...Object.values(others)];
}

/** From figures by their labels. Those that a study does not have are left out. */
export const workingsOf = (figures: Readonly<Record<string, number | undefined>>): Narrative["workings"] =>
  Object.entries(figures).flatMap(([label, value]) =>
    value === undefined ? [] : [[label, formatNumber(value, 5)] as const],
  );
