// The four summaries of the chances that a treated participant wins and loses against a control.
import { choices } from "../../study/fields.ts";

export const measureChoices = choices({
  "win-ratio": "Win ratio",
  "win-odds": "Win odds",
  "net-benefit": "Net benefit",
  "win-probability": "Win probability (DOOR)",
});

export type Measure = (typeof measureChoices)[number]["value"];

/** Each measure's name as a study's key and as a result's term. */
export const termOf = {
  "win-ratio": "winRatio",
  "win-odds": "winOdds",
  "net-benefit": "netBenefit",
  "win-probability": "winProbability",
} as const;

export type MeasureTerm = (typeof termOf)[Measure];

export const measureTerms: readonly MeasureTerm[] = Object.values(termOf);

export interface Chances {
  readonly win: number;
  readonly loss: number;
}

/** The covariance matrix of wins and losses. */
export interface Spread {
  wins: number;
  losses: number;
  both: number;
}

export const isRatio = (term: string): boolean => term === "winRatio" || term === "winOdds";

/** No effect, on the scale of the test. */
export const nullOf = (term: MeasureTerm): number => (term === "winProbability" ? 0.5 : 0);

export const tieOf = ({ win, loss }: Chances): number => Math.max(0, 1 - win - loss);

/** A measure on the scale of its test, the log for ratios. It is not finite where a ratio does not exist. */
export function testedValue(term: MeasureTerm, { win, loss }: Chances): number {
  if (term === "winRatio") return Math.log(win) - Math.log(loss);
  if (term === "winOdds") return 2 * Math.atanh(win - loss);
  return term === "netBenefit" ? win - loss : (1 + win - loss) / 2;
}

/** The measures that exist, on their own scales. */
export function measuresOf(chances: Chances): Partial<Record<MeasureTerm, number>> {
  return Object.fromEntries(
    measureTerms.flatMap((term) => {
      const value = testedValue(term, chances);
      return Number.isFinite(value) ? [[term, isRatio(term) ? Math.exp(value) : value]] : [];
    }),
  );
}

/** The slopes of `testedValue` in the chances of a win and of a loss. */
export function slopesOf(term: MeasureTerm, { win, loss }: Chances): Chances {
  if (term === "winRatio") return { win: 1 / win, loss: -1 / loss };
  const slope = term === "winOdds" ? 2 / (1 - (win - loss) ** 2) : term === "netBenefit" ? 1 : 0.5;
  return { win: slope, loss: -slope };
}

/** The delta method. What is left when the terms cancel is rounding error, and counts as 0. */
export function varianceAlong({ win, loss }: Chances, spread: Spread): number {
  const squares = win * win * spread.wins + loss * loss * spread.losses;
  const variance = squares + 2 * win * loss * spread.both;
  return variance > 1e-13 * squares ? variance : 0;
}

/** Yu and Ganju's variance times N·k(1 − k), for N participants of whom a share k is treated. */
export function tieVariance(term: MeasureTerm, tie: number): number {
  if (term === "winRatio") return (4 * (1 + tie)) / (3 * (1 - tie));
  return ((term === "winOdds" ? 4 : term === "netBenefit" ? 1 : 0.25) * (1 - tie * tie)) / 3;
}

export const comparisonChoices = choices({
  between: "Between clusters",
  within: "Within clusters",
  combined: "Both, in a weighted average",
  max: "Both, by the larger test statistic",
});

export type Comparison = (typeof comparisonChoices)[number]["value"];

/** The weight on the within-cluster estimate that gives the least variance, held within [0, 1], and that variance. */
export function bestBlend(between: number, within: number, covariance: number): { weight: number; variance: number } {
  const gap = between + within - 2 * covariance;
  const weight = gap > 0 ? Math.min(1, Math.max(0, (between - covariance) / gap)) : 0.5;
  const variance = weight ** 2 * within + (1 - weight) ** 2 * between + 2 * weight * (1 - weight) * covariance;
  return { weight, variance: Math.max(0, variance) };
}
