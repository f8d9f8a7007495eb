import { counted, formatNumber, formatShare, formatStated } from "../../src/study/format.ts";
import type { Calculation } from "../../src/study/results.ts";
import { isWithinArm } from "../shared/smart/plan.ts";
import { hasCovariate, isBinary, isMultilevel, timesOf } from "../shared/smart/study.ts";
import {
  cellsPhrase,
  formRemark,
  geeAnalysis,
  responsePhrase,
  startNote,
  visitPhrases,
} from "../shared/smart/wording.ts";
import type { UnitWords } from "../shared/smart/wording.ts";
import { afterLosses, clusterSizeFigure, participantsFigure } from "../shared/wording.ts";
import type { ClusterSmartDetails } from "./formula.ts";
import type { ClusterSmart } from "./inputs.ts";

function assumptions(study: ClusterSmart): string[] {
  if (study.regimeCovariance) return ["a stated covariance of the regimes' estimated means {sources.regimeCovariance}"];
  const response = `${responsePhrase(study)} among ${isMultilevel(study) ? "participants" : "clusters"} {sources.responseRate}`;
  if (study.aim === "pilot") return [response];
  const where = isBinary(study) || isWithinArm(study) ? " within a treatment path" : "";
  const covariate = study.cells
    ? `a baseline cluster-level covariate with a slope of ${formatStated(study.covariateSlope ?? 0)} per standard deviation`
    : `a baseline cluster-level covariate that explains ${formatShare(study.r2Cluster ?? 0)} of the variance between clusters`;
  const adjustment =
    study.sizeAdjustment === "efficient"
      ? "the efficiency of optimally weighted clusters"
      : "the 1 + CV² design effect";
  return [
    response,
    ...(study.cells ? [cellsPhrase(study, true)] : []),
    ...(study.icc === undefined
      ? []
      : [`an intracluster correlation of ${formatStated(study.icc)}${where} {sources.icc}`]),
    ...visitPhrases(study),
    ...(hasCovariate(study) ? [covariate] : []),
    study.clusterSizeCv > 0
      ? `cluster sizes with a coefficient of variation of ${formatStated(study.clusterSizeCv)} (allowed for by ${adjustment})`
      : "equal cluster sizes",
    study.attrition > 0
      ? `the loss of ${formatShare(study.attrition)} of participants, each independently of the rest of their cluster`
      : "no loss to follow-up",
  ];
}

/** Whether the variance is one that NeCamp et al. print. */
export const isPublishedCase = (study: ClusterSmart): boolean =>
  study.aim === "regimes" &&
  (study.smartType === "prototypical" || study.smartType === "adept") &&
  [study.cells, study.regimeContrast, study.margin, timesOf(study)].every((it) => it === undefined) &&
  ![isWithinArm(study), isBinary(study), isMultilevel(study)].includes(true) &&
  study.allocation === 0.5 &&
  study.secondAllocation === 0.5 &&
  study.clusterSizeCv === 0;

export function wordsOf(result: Calculation<ClusterSmart>): UnitWords {
  const [{ study }, details] = [result, result.details as unknown as ClusterSmartDetails];
  const analysed =
    study.attrition > 0 ? `, about ${formatNumber(Math.round(details.analysedParticipants))} analysed` : "";
  const each = `${study.clusterSizeCv > 0 ? "on average " : ""}${counted(study.clusterSize, "participant")}`;
  const largeForm = isPublishedCase(study) ? "NeCamp's published large-sample formula" : undefined;
  return {
    noun: "clusters",
    size: `${counted(study.clusters, "cluster")} of ${each} (${formatStated(result.participants ?? 0)} enrolled${analysed})`,
    assumptions: assumptions(study),
    method: `${isPublishedCase(study) ? "" : "an extension of "}the formula of NeCamp, Kilbourne and Almirall (2017)`,
    analysis: geeAnalysis(study, "the bias-corrected variance of Pan et al"),
    isInflated: study.varianceInflation,
    figures: {
      ...clusterSizeFigure(study),
      clusters: { label: "Clusters", value: formatStated(study.clusters), note: startNote(study, study.clusters) },
      participants: participantsFigure(
        result,
        study.attrition > 0
          ? afterLosses(details.analysedParticipants)
          : `${formatStated(study.clusterSize)} per cluster`,
      ),
    },
    remarks: "largeSamplePower" in details ? [formRemark(details, "cluster", largeForm)] : [],
  };
}
