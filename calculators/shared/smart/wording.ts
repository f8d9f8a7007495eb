// A SMART in words. Each design supplies what is said of its own units.
import { comparedNames, comparedResponse } from "../../../src/estimators/smart/aims.ts";
import {
  describeCandidate,
  describeCell,
  describeRegime,
  groupNames,
  type Marker,
} from "../../../src/estimators/smart/names.ts";
import { structureOf, type Layout, type Treatment } from "../../../src/estimators/smart/structure.ts";
import { counted, formatChance, formatNumber, formatShare, formatStated, listed } from "../../../src/study/format.ts";
import { verbatim } from "../../../src/study/names.ts";
import type { Calculation } from "../../../src/study/results.ts";
import type { Narrative } from "../../core/design.ts";
import { effectPhrase, solvedEffectFigure } from "../effect.ts";
import { relativePhrase } from "../relative-effect.ts";
import { analysisSentence, duration, groundsForEffect, powerFigure, powerPhrase, software } from "../wording.ts";
import { solvedFirst, testPhrase, workingsOf, type KeyFigures } from "../wording.ts";
import type { EffectDetails } from "./aims/effect.ts";
import { orderedCells } from "./cells.ts";
import { responseRateOf } from "./plan.ts";
import type { FormDetails } from "./small-sample.ts";
import { hasCovariate, iacOf, isBinary, isMultilevel, scaleOf, timesOf, type SmartTrial } from "./study.ts";

/** What a design says of one result. */
export interface UnitWords {
  /** "clusters" or "participants". */
  readonly noun: string;
  /** Such as "40 clusters of 10 participants". */
  readonly size: string;
  readonly assumptions: readonly string[];
  /** Complete "The calculation used" and "The analysis will use". */
  readonly method: string;
  readonly analysis: string;
  /** Of a t test that a large trial still uses, though its formula is the normal one. */
  readonly df?: number;
  readonly isInflated?: boolean;
  readonly figures: KeyFigures;
  readonly remarks: readonly string[];
}

/** A tree's names are the author's own words. */
export const markerOf = ({ tree }: Layout): Marker | undefined => tree && verbatim;

const withChances = (treatments: readonly Treatment[]): string =>
  listed(
    treatments.map(({ label, chance }) => `${verbatim(label)} (with probability ${formatShare(chance)})`),
    "or",
  );

function treeSentences(study: SmartTrial, who: string): string {
  const { arms } = structureOf(study);
  const later = arms.flatMap(({ label, options, given, isPlain }) => {
    const fates = [1, 0].flatMap((response) => {
      const [group, kept] = [`${groupNames[response]} will`, given[response]];
      if (options[response].length > 0) return `${group} be randomised again, to ${withChances(options[response])}`;
      return kept === undefined ? [] : `${group} be given ${verbatim(kept)}`;
    });
    return `After ${verbatim(label)}, ${fates.join(", and ")}${isPlain ? `${fates.length > 0 ? ", and " : ""}nobody is randomised again` : ""}.`;
  });
  return `${who} will be randomised to ${withChances(arms)}. ${later.join(" ")}`;
}

function typeSentence({ smartType, allocation = 0, secondAllocation = 0 }: SmartTrial, who: string): string {
  const again = {
    prototypical: "those that do not respond",
    adept: "those that do not respond to A",
    responders: "those that respond",
    full: "responders and non-responders alike",
  }[smartType ?? "prototypical"];
  return `${who} will be randomised to {treatmentA} (A) with probability ${formatShare(allocation)} or else to {treatmentB} (B); ${again} will be randomised again, to {treatmentC} (C) with probability ${formatShare(secondAllocation)} or else to {treatmentD} (D).`;
}

/** `units` is "clusters" or "participants". */
export function designSentence(study: SmartTrial, units: string): string {
  const nested = isMultilevel(study)
    ? " It is participants who respond and are randomised again, within their clusters. A second treatment is taken to act alike in every cluster, and not to spill over."
    : "";
  const blocks =
    study.randomisation === "blocked" && study.aim !== "pilot" ? " Both randomisations will be blocked." : "";
  return `In this sequential multiple assignment randomised trial (SMART), ${(study.tree ? treeSentences : typeSentence)(study, units)}${nested}${blocks}`;
}

export function comparisonPhrase(study: SmartTrial): string {
  const mark = markerOf(study);
  if (study.regimeContrast) {
    const { regimes } = structureOf(study);
    const terms = study.regimeContrast.flatMap((c, d) =>
      c ? `${formatStated(c)} for “${describeRegime(regimes[d], mark)}”` : [],
    );
    return `the embedded regimes, with coefficients of ${listed(terms)},`;
  }
  const [first, second] = comparedNames(study).map((name) => describeCandidate(study, name, mark));
  const response = comparedResponse(study);
  if (response !== undefined)
    return `the second-stage treatments, ${first} and ${second}, among re-randomised ${groupNames[response]}`;
  if (study.aim === "first-stage")
    return `the first-stage treatments, ${first} and ${second}, averaged over what follows them`;
  return `the embedded regimes “${first}” and “${second}”`;
}

export function responsePhrase(study: SmartTrial): string {
  const rates = structureOf(study).arms.flatMap(({ label, isPlain }, arm) =>
    isPlain ? [] : [[formatShare(responseRateOf(study, arm)), markerOf(study)?.(label) ?? label]],
  );
  if (rates.every(([rate]) => rate === rates[0][0])) return `a response rate of ${rates[0][0]}`;
  return `response rates of ${listed(rates.map((rate) => rate.join(" to ")))}`;
}

export function cellsPhrase(study: SmartTrial, hasIcc: boolean): string {
  const paths = orderedCells(study).map(({ mean, variance, icc, risk }, at) => {
    const figures = risk
      ? formatShare(risk)
      : [mean, variance, ...(hasIcc ? [icc] : [])].map((it) => formatStated(Number(it))).join(", ");
    return `${figures} for ${describeCell(structureOf(study).cells[at], markerOf(study))}`;
  });
  const kind = isBinary(study)
    ? "risks"
    : `an outcome with mean${hasIcc ? ", variance and intracluster correlation" : " and variance"}`;
  return `${kind} of ${paths.join("; ")} {sources.cells}`;
}

export function visitPhrases(study: SmartTrial): string[] {
  const { times, changeTime, cac, baselineRisk, responseCorrelation } = study;
  if (!timesOf(study)) return [];
  const change = changeTime ? `, with re-randomisation after the visit at ${duration(changeTime)}` : "";
  const pairs = !changeTime
    ? "the two visits"
    : study.correlation === "ar1"
      ? "adjacent visits (first-order autoregressive)"
      : "any two visits";
  const iac = `${formatStated(iacOf(study))} between ${pairs} {sources.${study.baselineCorrelation === undefined ? "iac" : "baselineCorrelation"}}`;
  return [
    times
      ? `visits at ${listed(times.map(formatStated))} {timeUnit}${change}`
      : "a measurement of the outcome at baseline",
    ...(baselineRisk ? [`a risk of ${formatShare(baselineRisk)} at baseline`] : []),
    cac === undefined
      ? `a correlation of ${iac}`
      : `a cluster autocorrelation of ${formatStated(cac)} {sources.cac} and an individual autocorrelation of ${iac}`,
    ...(responseCorrelation
      ? [
          `response that is judged on the outcome at that visit, with a correlation of ${formatStated(responseCorrelation)}`,
        ]
      : []),
  ];
}

/** The two forms side by side. `unit` is "cluster" or "participant". */
export function formRemark(details: FormDetails, unit: string, largeForm = "The large-sample (z) formula"): string {
  const { largeSampleSize, smallSampleSize } = details;
  const [large, small] =
    largeSampleSize === undefined || smallSampleSize === undefined
      ? [details.largeSamplePower, details.smallSamplePower].map((power) => `${formatChance(power)} power`)
      : [largeSampleSize, smallSampleSize].map((size) => counted(size, unit));
  return `${largeForm} gives ${large}. The small-sample t formula, which tracks the recommended analysis, gives ${small}.`;
}

/** Such as "about 20 start on A". */
export function startNote(study: SmartTrial, units: number): string {
  const [{ chance, label }] = structureOf(study).arms;
  return `about ${formatNumber(Math.round(units * chance))} start on ${label}`;
}

export function geeAnalysis(study: SmartTrial, variance: string): string {
  const link = scaleOf(study) === "logit" ? "a logit link and " : isBinary(study) ? "an identity link and " : "";
  return `weighted and replicated estimating equations${timesOf(study) ? " for the repeated measures," : ""} with ${link}${variance}`;
}

export const measureOf = (study: SmartTrial): string =>
  `the ${study.outcome === "survival" ? "time to" : isBinary(study) ? "risk of" : "mean of"} {outcome}${timesOf(study) ? " at the last visit" : ""}`;

export const calculationSentence = (method: string, { isInflated }: UnitWords): string =>
  `The calculation used ${method}${isInflated ? ", with the variance inflated for a small trial" : ""}, in ${software}.`;

export function assumedEffect({ study, details }: Calculation<SmartTrial>): string {
  const { effect, events } = details as { effect: number; events: number };
  const ratio = formatNumber(Math.exp(effect));
  if (study.outcome === "survival")
    return `a hazard ratio of ${ratio}, with about ${counted(Math.round(events), "event")}`;
  const isOdds = scaleOf(study) === "logit";
  if (study.cells)
    return `the resulting ${isOdds ? `odds ratio of ${ratio}` : `difference of ${formatNumber(effect)}${isBinary(study) ? "" : " {unit}"}`}`;
  if (!isBinary(study)) return effectPhrase(study);
  const relative = relativePhrase(study) ?? (isOdds && `an odds ratio of ${ratio}`);
  return `risks of ${formatShare(study.treatedRisk ?? 0)} against ${formatShare(study.controlRisk ?? 0)}${relative ? ` (${relative})` : ""}`;
}

/** `finding` says what the test has the power to do, if not to detect the effect. */
export function effectSentences(result: Calculation<SmartTrial>, words: UnitWords, finding?: string): string[] {
  const [{ study }, details] = [result, result.details as unknown as EffectDetails];
  const test = testPhrase(study, { ...details, df: details.df ?? words.df });
  return [
    `The primary aim compares ${comparisonPhrase(study)} on ${measureOf(study)}.`,
    `We assume ${listed(words.assumptions)}.`,
    `With ${words.size}, ${finding ?? `${test} has ${powerPhrase(result)} to detect ${assumedEffect(result)}. ${groundsForEffect}`}.`,
    calculationSentence(words.method, words),
    analysisSentence(study, words.analysis),
  ];
}

export function smartNarrative(
  result: Calculation<SmartTrial>,
  words: UnitWords,
  sentences = effectSentences(result, words),
): Narrative {
  const [{ study, solved }, details] = [result, result.details as Partial<Record<string, number>>];
  const hasClusters = words.noun === "clusters";
  return {
    figures: solvedFirst(study.solveFor, {
      ...solvedEffectFigure(study),
      ...words.figures,
      power: powerFigure(result),
    }),
    remarks: words.remarks,
    paragraph: [designSentence(study, words.noun), ...sentences].join(" "),
    workings: workingsOf({
      "Unrounded solution": solved.exact,
      "SMART factor (F)": details.smartFactor,
      "Shared-start term (E)": details.sharedStartFactor || undefined,
      "Variance of a cluster's mean (v)": hasClusters ? details.unitVariance : undefined,
      "Variance left by the covariate (v)": !hasClusters && hasCovariate(study) ? details.unitVariance : undefined,
      "ICC given the covariate": hasCovariate(study) ? details.conditionalIcc : undefined,
      "Correlation of a cluster's means at two visits": hasClusters ? details.unitCorrelation : undefined,
      "Effect implied by the paths": study.cells && details.effect,
      "The effect's variance times the number analysed": details.scaledVariance,
      "Noncentrality for each one analysed": details.noncentrality,
      "Degrees of freedom": details.df,
    }),
  };
}
