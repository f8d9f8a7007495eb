import { hasEffect } from "../../src/estimators/smart/aims.ts";
import { describeCell } from "../../src/estimators/smart/names.ts";
import { structures } from "../../src/estimators/smart/structure.ts";
import { counted, formatStated, formatNumber, formatShare, listed } from "../../src/study/format.ts";
import type { Calculation } from "../../src/study/results.ts";
import type { Narrative } from "../core/design.ts";
import { effectPhrase, solvedEffectFigure } from "../shared/effect.ts";
import { orderedCells } from "../shared/smart/cells.ts";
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
  clusterSizeFigure,
  groundsForEffect,
  participantsFigure,
  powerPhrase,
  software,
  solvedFirst,
  testPhrase,
  workingsOf,
} from "../shared/wording.ts";
import type { ClusterSmartDetails } from "./formula.ts";
import { hasCovariate, type ClusterSmart } from "./inputs.ts";

function assumptions(study: ClusterSmart): string {
  if (study.regimeCovariance) return givenCovariance;
  if (study.aim === "pilot") return `${responsePhrase(study)} among clusters {sources.responseRate}`;
  const cellPhrases = (cells: NonNullable<ClusterSmart["cells"]>): string[] =>
    orderedCells(study.smartType, cells).map(
      ({ mean, variance, icc }, cell) =>
        `${[mean, variance, icc].map(formatStated).join(", ")} for ${describeCell(structures[study.smartType].cells[cell])}`,
    );
  const outcome = study.cells
    ? `an outcome with mean, variance and intracluster correlation of ${cellPhrases(study.cells).join("; ")} {sources.cells}`
    : `an intracluster correlation of ${formatStated(study.icc ?? 0)}${isWithinArm(study) ? " within a treatment path" : ""} {sources.icc}`;
  const covariate = study.cells
    ? `a baseline cluster-level covariate with a slope of ${formatStated(study.covariateSlope ?? 0)} per standard deviation`
    : `a baseline cluster-level covariate that explains ${formatShare(study.r2Cluster ?? 0)} of the variance between clusters`;
  const adjustment =
    study.sizeAdjustment === "inflated" ? "the 1 + CV² design effect" : "the efficiency of optimally weighted clusters";
  return listed([
    `${responsePhrase(study)} among clusters {sources.responseRate}`,
    outcome,
    ...(hasCovariate(study) ? [covariate] : []),
    study.clusterSizeCv > 0
      ? `cluster sizes with a coefficient of variation of ${formatStated(study.clusterSizeCv)} (allowed for by ${adjustment})`
      : "equal cluster sizes",
    study.attrition > 0
      ? `the loss of ${formatShare(study.attrition)} of participants, each independently of the rest of their cluster`
      : "no loss to follow-up",
  ]);
}

/** Whether the variance is one that NeCamp et al. print. */
const isPublishedCase = (study: ClusterSmart): boolean =>
  study.aim === "regimes" &&
  !isWithinArm(study) &&
  !study.cells &&
  study.smartType !== "full" &&
  study.allocation === 0.5 &&
  study.secondAllocation === 0.5 &&
  study.clusterSizeCv === 0;

function paragraph(result: Calculation<ClusterSmart>, details: ClusterSmartDetails): string {
  const { study } = result;
  if (!hasEffect(study)) {
    const size = `${counted(study.clusters, "cluster")} of ${counted(study.clusterSize, "participant")}`;
    const words = { noun: "clusters", size, assumptions: assumptions(study) };
    return [designSentence(study, "clusters"), ...goalSentences(result, words)].join(" ");
  }
  const effect = study.cells
    ? `the resulting difference of ${formatNumber(details.effect ?? 0)} {unit}`
    : effectPhrase(study);
  const analysed =
    study.attrition > 0 ? `, about ${formatNumber(Math.round(details.analysedParticipants))} analysed` : "";
  const method = isPublishedCase(study) ? "the formula" : "an extension of the formula";
  const inflation = study.varianceInflation ? ", with the variance inflated for the small number of clusters" : "";
  return [
    designSentence(study, "clusters"),
    `The primary aim compares ${comparisonPhrase(study)} on the mean of {outcome}.`,
    `We assume ${assumptions(study)}.`,
    `With ${counted(study.clusters, "cluster")} of ${study.clusterSizeCv > 0 ? "on average " : ""}${counted(study.clusterSize, "participant")} (${formatStated(result.participants ?? 0)} enrolled${analysed}), ${testPhrase(study, details)} has ${powerPhrase(result)} to detect ${effect}. ${groundsForEffect}.`,
    `The calculation used ${method} of NeCamp, Kilbourne and Almirall (2017)${inflation}, in ${software}.`,
    analysisSentence(
      study,
      "weighted and replicated estimating equations with the bias-corrected variance of Pan et al",
    ),
  ].join(" ");
}

export function narrate(result: Calculation<ClusterSmart>): Narrative {
  const { study, solved } = result;
  const details = result.details as unknown as ClusterSmartDetails;
  const workings = workingsOf({
    "Unrounded solution": solved.exact,
    "SMART factor (F)": details.smartFactor,
    "Shared-start term (E)": details.sharedStartFactor || undefined,
    "Variance of a cluster's mean (v)": details.unitVariance,
    "ICC given the covariate": hasCovariate(study) ? details.conditionalIcc : undefined,
    "Effect implied by the paths": details.effect,
    "Degrees of freedom": details.df,
  });
  return {
    figures: solvedFirst(study.solveFor, {
      ...solvedEffectFigure(study),
      ...clusterSizeFigure(study),
      clusters: {
        label: "Clusters",
        value: formatStated(study.clusters),
        note: `about ${formatNumber(Math.round(study.clusters * study.allocation))} start on A`,
      },
      participants: participantsFigure(
        result,
        study.attrition > 0
          ? afterLosses(details.analysedParticipants)
          : `${formatStated(study.clusterSize)} per cluster`,
      ),
      power: chanceFigure(result),
    }),
    remarks:
      study.aim === "pilot"
        ? []
        : [
            formRemark(
              details,
              "cluster",
              isPublishedCase(study) ? "NeCamp's published large-sample formula" : undefined,
            ),
          ],
    paragraph: paragraph(result, details),
    workings: [...workings, ...goalWorkings(result)],
  };
}
