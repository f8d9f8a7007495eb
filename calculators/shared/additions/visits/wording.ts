import { counted, formatNumber, formatShare, formatStated, listed } from "../../../../src/study/format.ts";
import type { Calculation } from "../../../../src/study/results.ts";
import type { ClusterSizes } from "../../../../src/trial/size-distribution.ts";
import type { Narrative, ParagraphParts } from "../../../core/design.ts";
import type { TestDetails } from "../../../core/power.ts";
import { effectPhrase, rawEffect } from "../../effect.ts";
import { criticalRemarks, marginRemarks, powerClause } from "../../parallel/wording.ts";
import { analysisSentence, inParts, software, workingsOf } from "../../wording.ts";
import { hasLines } from "./keys.ts";
import { retentionOf, type Visited } from "./model.ts";

export type VisitDetails = TestDetails & {
  readonly variance: number;
  readonly retention: readonly number[];
  /** Those who are still seen at the last visit. */
  readonly analysedParticipants: number;
  readonly criticalEffect: number;
};

export const comparedAtVisits = ({ contrast, times }: Visited): string =>
  contrast === "slope"
    ? "the slope of {outcome} over time"
    : `the mean of {outcome} ${contrast === "mean" ? `over the visits${times[0] === 0 ? " after baseline" : ""}` : "at the last visit"}`;

/** With variances in place of a standard deviation, an effect has no standardised form. */
export const lineEffect = (study: Visited): string =>
  `a difference of ${formatNumber(rawEffect(study), 4)} {unit}${study.contrast === "slope" ? " per {timeUnit.one}" : ""}`;

function covariancePhrases(study: Visited): string[] {
  const { correlation, iac = 0 } = study;
  if (hasLines(study)) {
    const { interceptVariance = 0, slopeVariance = 0, residualVariance = 0, interceptSlopeCorrelation = 0 } = study;
    return [
      `a straight line for each participant, with variances of ${formatStated(interceptVariance)} for the intercepts, ${formatStated(slopeVariance)} for the slopes and ${formatStated(residualVariance)} about the line {sources.slopeVariance}`,
      `a correlation of ${formatStated(interceptSlopeCorrelation)} between intercept and slope`,
    ];
  }
  const pairs =
    correlation === "ar1" ? "at adjacent visits, to the power of the number of visits apart" : "at any two visits";
  const ofPairs = (rows: readonly (readonly number[])[]): string =>
    rows.flatMap((row, at) => (at === 0 ? [] : row.slice(0, at).map(formatStated).join(", "))).join("; ");
  return [
    "the same standard deviation at every visit",
    typeof correlation === "object"
      ? `correlations between each visit and those before it of ${ofPairs(correlation)} {sources.correlation}`
      : `a correlation of ${formatStated(iac)} between a participant's measurements ${pairs} {sources.iac}`,
  ];
}

const clusterPhrases = ({ icc = 0, cac = 0 }: Visited, { cv }: ClusterSizes): string[] => [
  `an intracluster correlation of ${formatStated(icc)} {sources.icc}`,
  `a cluster autocorrelation of ${formatStated(cac)} in the same pattern {sources.cac}`,
  cv > 0 ? `cluster sizes with a coefficient of variation of ${formatStated(cv)}` : "equal cluster sizes",
];

function methodOf({ contrast, test, times }: Visited, sizes?: ClusterSizes): { formula: string; analysis: string } {
  if (contrast === "slope")
    return {
      formula: "the formula of Zhao and Edland (2021)",
      analysis: "a linear mixed model with a random intercept and slope for each participant, fitted by REML",
    };
  const means = sizes ? " of the clusters' means" : "";
  return {
    formula: `the variance of Lu, Luo and Chen (2008)${sizes ? ", applied to the clusters' means" : ""}${test === "t" ? ", with an allowance for estimating the covariance" : ""}`,
    analysis: `a mixed model for repeated measures${means} with an unstructured covariance${times[0] === 0 ? ", adjusted for the baseline" : ""}, and Kenward and Roger's standard error`,
  };
}

/** `plain` is what the design says of the same trial with one measurement. */
export function narrateVisits(
  result: Calculation<Visited>,
  plain: Narrative & { readonly parts: ParagraphParts },
  sizes?: ClusterSizes,
): Narrative {
  const [{ study }, details] = [result, result.details as unknown as VisitDetails];
  const [retention, { formula, analysis }] = [retentionOf(study), methodOf(study, sizes)];
  const hasDropout = retention.some((share) => share < 1);
  const dropout = hasDropout
    ? `that ${listed(retention.map((share) => formatShare(Number(share.toFixed(3)))))} of participants are still seen at these visits, with dropout at random`
    : "no loss to follow-up";
  const schedule = `There will be ${counted(study.times.length, "visit")}, at ${listed(study.times.map(formatStated))} {timeUnit}.`;
  const seen = formatStated(Math.round(details.analysedParticipants));
  const clause = powerClause(result, details);
  const isOwnEffect = study.solveFor === "difference" && hasLines(study);
  return {
    figures: plain.figures.map((figure, at) => {
      if (figure.label === "Analysed") return { label: "Seen to the end", value: seen, note: "all others count too" };
      return at === 0 && isOwnEffect
        ? { ...figure, note: study.contrast === "slope" ? "per unit of time" : "" }
        : figure;
    }),
    remarks: [...marginRemarks(study, details), ...criticalRemarks(study, details.criticalEffect)],
    ...inParts({
      trial: `${plain.parts.trial.replace("the mean of {outcome}", comparedAtVisits(study))} ${schedule}`,
      randomisation: plain.parts.randomisation,
      assumptions: `We assume ${listed([...(sizes ? clusterPhrases(study, sizes) : []), ...covariancePhrases(study), dropout])}.`,
      power: `With ${hasDropout ? "about " : ""}${seen} seen at the last visit, ${hasLines(study) ? clause.replace(effectPhrase(study), lineEffect(study)) : clause}.`,
      method: `The calculation used ${formula}, in ${software}.`,
      analysis: analysisSentence(study, analysis),
    }),
    workings: workingsOf({
      "Unrounded solution": result.solved.exact,
      "Standard error of the effect": Math.sqrt(details.variance),
      "Degrees of freedom": details.df,
    }),
  };
}
