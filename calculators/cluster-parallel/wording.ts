import { counted, formatStated, formatNumber, formatShare, listed } from "../../src/study/format.ts";
import type { Calculation } from "../../src/study/results.ts";
import type { Narrative } from "../core/design.ts";
import { solvedEffectFigure } from "../shared/effect.ts";
import {
  armsPhrase,
  lossPhrase,
  marginRemarks,
  outcomeAssumptions,
  outcomeNouns,
  powerClause,
} from "../shared/parallel/wording.ts";
import {
  afterLosses,
  analysisSentence,
  clusterSizeFigure,
  eventsFigure,
  participantsFigure,
  powerFigure,
  publishedPowerRemark,
  software,
  solvedFirst,
  workingsOf,
} from "../shared/wording.ts";
import { randomisationSentences } from "../shared/randomisation.ts";
import { analysisPhrase, testOf } from "./analyses.ts";
import type { ClusterParallelDetails } from "./formula.ts";
import { sizesOf, type ClusterParallel } from "./inputs.ts";

const formulas = {
  continuous: "the variance of Bloom, Richburg-Hayes and Black (2007)",
  binary: "the unpooled variance of Donner and Klar (2000)",
  count: "the variance of Hayes and Bennett (1999)",
  survival: "the variance of Schoenfeld (1983) times a design effect",
};

const allowances = {
  efficient: "van Breukelen, Candel and Berger (2007)",
  inflated: "Eldridge, Ashby and Kerry (2006)",
};

const allowanceOf = ({ sizeAdjustment }: ClusterParallel): string =>
  sizeAdjustment === "unweighted"
    ? "the harmonic mean of the sizes"
    : `the allowance for unequal sizes of ${allowances[sizeAdjustment]}`;

/** How the published formula was carried over to the analysis, if it had to be. */
function correctionOf(study: ClusterParallel, { waldPower }: ClusterParallelDetails): string | undefined {
  if (waldPower === undefined) return undefined;
  if (testOf(study) === "score") return "the score test's variance at the margin";
  const ratio = { binary: "odds", count: "rate", survival: "hazard", continuous: "" }[study.outcome];
  return `the delta method for the test of the log ${ratio} ratio`;
}

function clustering({ rateCv, kendallTau, icc = 0 }: ClusterParallel, details: ClusterParallelDetails): string {
  if (rateCv !== undefined) return `a coefficient of variation of ${formatStated(rateCv)} between the clusters' rates`;
  return kendallTau === undefined
    ? `an intracluster correlation of ${formatStated(icc)}`
    : `a Kendall's τ of ${formatStated(kendallTau)} within clusters (an intracluster correlation of ${formatNumber(details.martingaleIcc ?? 0)})`;
}

function paragraph(result: Calculation<ClusterParallel>, details: ClusterParallelDetails): string {
  const { study } = result;
  const { mean, cv } = sizesOf(study);
  const spread = study.clusterSizeRange
    ? `from ${study.clusterSizeRange.map(formatStated).join(" to ")}`
    : `with a coefficient of variation of ${formatStated(cv)}`;
  const explaining = study.r2Cluster
    ? ` explaining ${formatShare(study.r2Cluster)} of the variance between clusters`
    : "";
  const assumptions = [
    `${clustering(study, details)} {sources.${["rateCv", "kendallTau"].find((key) => key in study) ?? "icc"}}`,
    cv > 0 ? `cluster sizes ${spread}` : "equal cluster sizes",
    ...outcomeAssumptions(study),
    ...(study.clusterCovariates > 0 || explaining
      ? [`${counted(Math.max(1, study.clusterCovariates), "cluster-level covariate")}${explaining}`]
      : []),
    lossPhrase(study),
  ];
  const additions = [cv > 0 && allowanceOf(study), correctionOf(study, details)].filter(
    (phrase) => typeof phrase === "string",
  );
  const allowance = additions.length > 0 ? `, with ${listed(additions)}` : "";
  const analysed = `${study.attrition > 0 ? "about " : ""}${formatStated(Math.round(details.analysedParticipants))} analysed`;
  const events = details.events === undefined ? "" : `, ${formatStated(Math.round(details.events))} events expected`;
  return [
    `We will randomise ${formatStated(study.clusters)} clusters of ${cv > 0 ? "on average " : ""}${counted(mean, "participant")}, ${formatStated(result.participants ?? 0)} in all, to {treatment} or {control} (${armsPhrase([details.controlClusters, details.treatedClusters])}) and compare ${outcomeNouns[study.outcome]} {outcome}.`,
    ...randomisationSentences(study),
    `We assume ${listed(assumptions)}.`,
    `With ${analysed}${events} and a design effect of ${formatNumber(details.designEffect)}, ${powerClause(result, details)}.`,
    `The calculation used ${formulas[study.outcome]}${allowance}, in ${software}.`,
    analysisSentence(study, analysisPhrase(study)),
  ].join(" ");
}

function remarks(study: ClusterParallel, details: ClusterParallelDetails): string[] {
  const { minClusters, optimalClusterSize, designEffect, waldPower } = details;
  const floor =
    minClusters !== undefined && minClusters > 4
      ? ` However large the clusters, ${formatShare(study.power)} power needs at least ${formatStated(minClusters)} of them.`
      : "";
  return [
    ...marginRemarks(study, details),
    `The design effect is ${formatNumber(designEffect)}: clustering multiplies the participants needed by that much.${floor}`,
    ...(waldPower === undefined ? [] : [publishedPowerRemark(waldPower)]),
    ...(optimalClusterSize === undefined
      ? []
      : [
          `At these costs, clusters of about ${formatNumber(optimalClusterSize, 2)} give the most precision for the money.`,
        ]),
  ];
}

export function narrate(result: Calculation<ClusterParallel>): Narrative {
  const { study, solved } = result;
  const details = result.details as unknown as ClusterParallelDetails;
  const { mean, cv } = sizesOf(study);
  return {
    figures: solvedFirst(study.solveFor, {
      ...solvedEffectFigure(study),
      ...clusterSizeFigure(study),
      clusters: {
        label: "Clusters",
        value: formatStated(study.clusters),
        note: armsPhrase([details.controlClusters, details.treatedClusters]),
      },
      participants: participantsFigure(
        result,
        `${cv > 0 ? "about " : ""}${formatStated(mean)} per cluster${study.attrition > 0 ? `; ${afterLosses(details.analysedParticipants)}` : ""}`,
      ),
      ...eventsFigure(details.events),
      ...(details.cost !== undefined && { cost: { label: "Cost", value: formatStated(details.cost), note: "in all" } }),
      power: powerFigure(result),
    }),
    remarks: remarks(study, details),
    paragraph: paragraph(result, details),
    workings: workingsOf({
      "Unrounded solution": solved.exact,
      "Design effect": details.designEffect,
      "Standard error of the effect": Math.sqrt(details.variance),
      "Degrees of freedom": details.df,
      "Chance of an observed event": details.eventProbability,
      "ICC of martingale residuals": details.martingaleIcc,
      "Power with clusters of any size, at most": details.maxPower,
    }),
  };
}
