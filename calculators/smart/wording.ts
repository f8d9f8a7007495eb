import { hasEffect } from "../../src/estimators/smart/aims.ts";
import { counted, formatNumber, formatShare, formatStated } from "../../src/study/format.ts";
import type { Calculation } from "../../src/study/results.ts";
import { hasResponseRates, isWithinArm } from "../shared/smart/plan.ts";
import { inForm, referenceOf, settled } from "../shared/smart/small-sample.ts";
import { hasCovariate, isBinary, timesOf } from "../shared/smart/study.ts";
import { hasThreeLikeVisits } from "../shared/smart/visits.ts";
import {
  cellsPhrase,
  formRemark,
  geeAnalysis,
  responsePhrase,
  startNote,
  visitPhrases,
} from "../shared/smart/wording.ts";
import type { UnitWords } from "../shared/smart/wording.ts";
import { afterLosses, eventsFigure } from "../shared/wording.ts";
import type { SmartDetails } from "./formula.ts";
import type { Smart } from "./inputs.ts";

function outcomeAssumptions(study: Smart): string[] {
  if (study.regimeCovariance) return ["a stated covariance of the regimes' estimated means {sources.regimeCovariance}"];
  if (study.outcome === "survival") {
    return [
      "proportional hazards",
      `an observed event in ${formatShare(study.eventProbability ?? 0)} of participants on the two regimes {sources.eventProbability}`,
      ...(study.bound === "sharp"
        ? [`response that is assessed after ${formatShare(study.decisionTime ?? 0)} of follow-up`]
        : []),
    ];
  }
  const covariate = study.cells
    ? `a baseline covariate with a slope of ${formatStated(study.covariateSlope ?? 0)} per standard deviation`
    : `a baseline covariate that explains ${formatShare(study.r2Individual ?? 0)} of the variance`;
  const spread = study.sd && isWithinArm(study) ? ["that the standard deviation is that within a path"] : [];
  return [
    ...(study.cells ? [cellsPhrase(study, false)] : spread),
    ...visitPhrases(study),
    ...(hasCovariate(study) ? [covariate] : []),
  ];
}

function methodOf(study: Smart): string {
  const extension = (isPublished: boolean): string => (isPublished ? "the" : "an extension of the");
  if (study.outcome === "survival")
    return `${extension(study.bound !== "sharp")} conservative bound of Li and Murphy (2011)`;
  const isUsual = study.aim === "regimes" && !study.tree && !study.regimeContrast && !isWithinArm(study);
  if (timesOf(study))
    return `${isUsual && hasThreeLikeVisits(study) ? `the ${study.bound}` : extension(false)} formula of Seewald et al. (2020)`;
  if (isBinary(study) && study.margin === undefined)
    return `${extension(isUsual && !study.cells)} log odds ratio formula of Kidwell et al. (2018)`;
  return "the variance of inverse-probability-weighted means after Chakraborty and Moodie (2013)";
}

export function wordsOf({ study, details: given }: Calculation<Smart>): UnitWords {
  const details = given as unknown as SmartDetails;
  const { analysedParticipants: analysed, largeSampleSize = study.n } = details;
  const [isSurvival, form] = [study.outcome === "survival", settled(study, analysed)];
  const hasT = study.test === "auto" && !isSurvival && (hasEffect(study) || study.aim === "omnibus");
  const isCorrected = "largeSamplePower" in details && (form.test === "t" || largeSampleSize < study.n);
  return {
    noun: "participants",
    size: `${counted(study.n, "participant")}${study.attrition ? ` (about ${formatNumber(Math.round(analysed))} analysed)` : ""}`,
    assumptions: [
      ...(hasResponseRates(study) ? [`${responsePhrase(study)} {sources.responseRate}`] : []),
      ...outcomeAssumptions(study),
      study.attrition ? `the loss of ${formatShare(study.attrition)} of participants` : "no loss to follow-up",
    ],
    method: methodOf(study),
    analysis: isSurvival
      ? `a Cox model weighted by the inverse chance of each treatment path${study.bound === "sharp" ? " so far" : ""}, with a robust variance`
      : geeAnalysis(study, "a bias-corrected variance"),
    df: hasT ? Math.round(referenceOf(inForm(study, "t"), analysed).test.df) : undefined,
    isInflated: form.varianceInflation,
    figures: {
      n: {
        label: "Participants",
        value: formatStated(study.n),
        note: study.attrition ? afterLosses(analysed) : startNote(study, study.n),
      },
      ...eventsFigure(details.events),
    },
    remarks: isCorrected ? [formRemark(details, "participant")] : [],
  };
}
