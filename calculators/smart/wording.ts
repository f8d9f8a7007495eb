import { relativePhrase } from "../shared/relative-effect.ts";
import { hasEffect } from "../../src/estimators/smart/aims.ts";
import { describeCell } from "../../src/estimators/smart/names.ts";
import { structures } from "../../src/estimators/smart/structure.ts";
import { counted, formatStated, formatNumber, formatShare, listed } from "../../src/study/format.ts";
import type { Calculation } from "../../src/study/results.ts";
import type { Narrative } from "../core/design.ts";
import { effectPhrase, solvedEffectFigure } from "../shared/effect.ts";
import { chanceFigure, goalSentences, goalWorkings } from "../shared/smart/goals.ts";
import { isWithinArm } from "../shared/smart/plan.ts";
import {
  comparisonPhrase,
  designSentence,
  formRemark,
  givenCovariance,
  responsePhrase,
} from "../shared/smart/wording.ts";
import {
  afterLosses,
  analysisSentence,
  duration,
  eventsFigure,
  groundsForEffect,
  powerPhrase,
  software,
  solvedFirst,
  testPhrase,
  workingsOf,
} from "../shared/wording.ts";
import { analysisDf, settled, type SmartDetails } from "./formula.ts";
import { hasCovariate, type Smart } from "./inputs.ts";
import { hasThreeLikeVisits } from "./longitudinal.ts";
import { cellVariances, visitMeans } from "./outcomes.ts";

function outcomeAssumptions(study: Smart): string[] {
  if (study.aim === "pilot" || study.outcome === "binary") return [];
  if (study.regimeCovariance) return [givenCovariance];
  if (study.outcome === "survival") {
    const share = formatShare(study.eventProbability ?? 0);
    return [
      "proportional hazards",
      `an observed event in ${share} of participants on the two regimes {sources.eventProbability}`,
    ];
  }
  if (study.times) {
    const pairs = study.correlation === "ar1" ? "adjacent visits (first-order autoregressive)" : "any two visits";
    return [
      `visits at ${listed(study.times.map(formatStated))} {timeUnit}, with re-randomisation after the visit at ${duration(study.changeTime ?? 0)}`,
      `a correlation of ${formatStated(study.iac ?? 0)} between ${pairs} {sources.iac}`,
    ];
  }
  const covariate = study.cells
    ? `a baseline covariate with a slope of ${formatStated(study.covariateSlope ?? 0)} per standard deviation`
    : `a baseline covariate that explains ${formatShare(study.r2Individual ?? 0)} of the variance`;
  const adjustment = hasCovariate(study) ? [covariate] : [];
  if (!study.cells)
    return [...(isWithinArm(study) ? ["that the standard deviation is that within a path"] : []), ...adjustment];
  const [[means], variances] = [visitMeans(study), cellVariances(study)];
  const paths = structures[study.smartType].cells.map(
    (cell, at) => `${formatStated(means[at])} and ${formatStated(variances[at])} for ${describeCell(cell)}`,
  );
  return [`an outcome with mean and variance of ${paths.join("; ")} {sources.cells}`, ...adjustment];
}

const assumptions = (study: Smart): string =>
  listed([
    ...(study.responseRate === undefined ? [] : [`${responsePhrase(study)} {sources.responseRate}`]),
    ...outcomeAssumptions(study),
    study.attrition ? `the loss of ${formatShare(study.attrition)} of participants` : "no loss to follow-up",
  ]);

interface OutcomeWords {
  readonly measure: string;
  readonly method: string;
  readonly analysis: string;
}

const estimatingEquations = "weighted and replicated estimating equations";

function wordsOf(study: Smart): OutcomeWords {
  if (study.outcome === "survival") {
    return {
      measure: "the time to {outcome}",
      method: "the conservative bound of Li and Murphy (2011)",
      analysis: "a Cox model weighted by the inverse chance of each treatment path, with a robust variance",
    };
  }
  if (study.outcome === "binary") {
    return {
      measure: "the risk of {outcome}",
      method: `${study.aim === "regimes" ? "" : "an extension of "}the log odds ratio formula of Kidwell et al. (2018)`,
      analysis: `${estimatingEquations} with a logit link and a bias-corrected variance`,
    };
  }
  if (study.times) {
    return {
      measure: "the mean of {outcome} at the last visit",
      method: `${hasThreeLikeVisits(study) ? `the ${study.bound}` : "an extension of the"} formula of Seewald et al. (2020)`,
      analysis: `${estimatingEquations} for the repeated measures, with a bias-corrected variance`,
    };
  }
  return {
    measure: "the mean of {outcome}",
    method: "the variance of inverse-probability-weighted means after Chakraborty and Moodie (2013)",
    analysis: `${estimatingEquations} with a bias-corrected variance`,
  };
}

function effectOf(study: Smart, { effect = 0, events = 0 }: SmartDetails): string {
  const ratio = formatNumber(Math.exp(effect));
  if (study.outcome === "survival")
    return `a hazard ratio of ${ratio}, with about ${counted(Math.round(events), "event")}`;
  if (study.outcome === "binary") {
    return `risks of ${formatShare(study.treatedRisk ?? 0)} against ${formatShare(study.controlRisk ?? 0)} (${relativePhrase(study) ?? `an odds ratio of ${ratio}`})`;
  }
  return study.cells ? `the resulting difference of ${formatNumber(effect)} {unit}` : effectPhrase(study);
}

/** `dfUnderAuto` is that of the t test which a large trial still uses, though its formula is the normal one. */
function sentences(result: Calculation<Smart>, details: SmartDetails, dfUnderAuto?: number): string[] {
  const { study } = result;
  const left = study.attrition ? ` (about ${formatNumber(Math.round(details.analysedParticipants))} analysed)` : "";
  const size = `${counted(study.n, "participant")}${left}`;
  if (!hasEffect(study)) return goalSentences(result, { noun: "participants", size, assumptions: assumptions(study) });
  const { measure, method, analysis } = wordsOf(study);
  const inflation = study.varianceInflation ? ", with the variance inflated for a small trial" : "";
  return [
    `The primary aim compares ${comparisonPhrase(study)} on ${measure}.`,
    `We assume ${assumptions(study)}.`,
    `With ${size}, ${testPhrase(study, { ...details, df: details.df ?? dfUnderAuto })} has ${powerPhrase(result)} to detect ${effectOf(study, details)}. ${groundsForEffect}.`,
    `The calculation used ${method}${inflation}, in ${software}.`,
    analysisSentence(study, analysis),
  ];
}

export function narrate(given: Calculation<Smart>): Narrative {
  const result = { ...given, study: settled(given.study) };
  const { study, solved } = result;
  const details = result.details as unknown as SmartDetails;
  const workings = workingsOf({
    "Unrounded solution": solved.exact,
    "SMART factor (F)": details.smartFactor,
    "Shared-start term (E)": details.sharedStartFactor || undefined,
    "Variance left by the covariate (v)": hasCovariate(study) ? details.unitVariance : undefined,
    "Its variance times the number analysed": details.scaledVariance,
    "Degrees of freedom": details.df,
  });
  const isCorrected = study.aim !== "pilot" && (study.test === "t" || (details.largeSampleSize ?? study.n) < study.n);
  const note = study.attrition
    ? afterLosses(details.analysedParticipants)
    : `about ${formatNumber(Math.round(study.n * study.allocation))} start on A`;
  return {
    figures: solvedFirst(study.solveFor, {
      ...solvedEffectFigure(study),
      n: { label: "Participants", value: formatStated(study.n), note },
      ...eventsFigure(details.events),
      power: chanceFigure(result),
    }),
    remarks: isCorrected ? [formRemark(details, "participant")] : [],
    paragraph: [designSentence(study, "participants"), ...sentences(result, details, analysisDf(given.study))].join(
      " ",
    ),
    workings: [...workings, ...goalWorkings(result)],
  };
}
