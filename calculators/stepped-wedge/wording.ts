import { counted, formatChance, formatStated, formatNumber, formatShare, listed } from "../../src/study/format.ts";
import type { Calculation } from "../../src/study/results.ts";
import type { Narrative } from "../core/design.ts";
import { effectPhrase, solvedEffectFigure } from "../shared/effect.ts";
import {
  clusterSizeFigure,
  groundsForEffect,
  participantsFigure,
  powerFigure,
  powerPhrase,
  software,
  solvedFirst,
  testPhrase,
  workingsOf,
  type KeyFigures,
} from "../shared/wording.ts";
import type { WedgeDetails } from "./formula.ts";
import { randomisationSentences } from "../shared/randomisation.ts";
import { relativePhrase } from "../shared/relative-effect.ts";
import type { Wedge } from "./inputs.ts";
import { layoutOf } from "./layout.ts";
import { needsPairs } from "./lone-clusters.ts";
import { controlMean, linkOf } from "./outcome.ts";
import { isCohort } from "./plan.ts";

const trialNames = {
  standard: "stepped-wedge",
  staircase: "staircase",
  parallel: "parallel",
  "parallel-baseline": "parallel (with baseline)",
  crossover: "crossover",
} as const;

/** What the additions put in place of the usual words, or after them. */
export interface Wording {
  /** Follows the number of sequences. */
  readonly batches?: string;
  readonly design?: readonly string[];
  readonly clustering?: string;
  /** How unequal sizes were allowed for. */
  readonly allowance?: string;
  readonly assumptions?: readonly string[];
  /** The test, its power, and what it is to show. */
  readonly claim?: string;
  readonly model?: string;
  /** The analysis's period effects. */
  readonly time?: string;
  readonly figures?: KeyFigures;
}

export const numbers = (values: readonly number[]): string => values.map(formatStated).join(", ");

/** A hand-made grid is named by its shape: each row in letters, for control, treated and not measured. */
function shapeOf(study: Wedge, layout: WedgeDetails["layout"]): { name: string; gaps: string } {
  const rows = layout.map((row) => row.map((entry) => (entry === null ? "-" : entry ? "t" : "c")).join(""));
  const switches = new Set(rows.map((row) => row.indexOf("t")));
  const isWedge =
    switches.size > 1 && rows.every((row) => /^[c-]*[t-]*$/.test(row)) && rows.some((row) => /c.*t/.test(row));
  const transitions = rows.map((row) => /c(-+)t/.exec(row)?.[1].length ?? 0);
  const [longest, isAlike] = [Math.max(...transitions), new Set(transitions).size === 1];
  const gaps = [
    longest > 0 &&
      `, with ${isAlike ? "" : "up to "}${counted(longest, "unmeasured transition period")} at ${transitions.includes(0) ? "some switches" : "each switch"}`,
    rows.some((row) => row.replace(/c-+t/, "").includes("-")) && ", not all of them measured in every cluster",
  ];
  return {
    name: typeof study.layout === "string" ? trialNames[study.layout] : isWedge ? "stepped-wedge" : "multiple-period",
    gaps: gaps.filter(Boolean).join(""),
  };
}

function designSentence(study: Wedge, { clusters, clustersPerSequence: counts }: WedgeDetails, own: Wording): string {
  const layout = layoutOf(study);
  const { name, gaps } = shapeOf(study, layout);
  const shares = new Set(counts).size > 1 ? numbers(counts) : `${formatStated(counts[0])} each`;
  const churn = formatShare(study.churn ?? 0);
  const sampling = {
    "cross-sectional": "Different people will be measured in each period",
    "closed-cohort": "The same people will be measured in every period",
    "open-cohort":
      study.churnModel === "core"
        ? `In each period ${churn} of those measured come only once, and the rest stay throughout`
        : `In each period ${churn} of the cohort is replaced`,
  }[study.sampling];
  return `In this ${name} cluster-randomised trial of {treatment} against {control}, ${counted(clusters, "cluster")} will be randomised to ${layout.length} sequences${own.batches ?? ""} (${shares}) over ${counted(layout[0].length, "period")} of {period}${gaps}. ${sampling}.`;
}

function assumptions(study: Wedge, details: WedgeDetails, own: Wording): string {
  const cac = `a cluster autocorrelation of ${formatStated(study.cac)} ${study.correlation === "decay" ? "for each period apart" : "between any two periods"} {sources.cac}`;
  const allowance =
    own.allowance ??
    (study.sizeAdjustment === "efficient" ? "averaging the information over gamma sizes" : "inflating the variance");
  const parts = [
    own.clustering ?? `a within-period intracluster correlation of ${formatStated(study.icc)} {sources.icc}`,
    details.layout[0].length > 1 && cac,
    isCohort(study) && `an individual autocorrelation of ${formatStated(study.iac ?? 0)}`,
    ...(own.assumptions ?? []),
    details.varianceRatio && `a variance ${formatNumber(details.varianceRatio)} times the mean`,
    study.periodTrend &&
      `a change under control of ${formatStated(study.periodTrend)} over the trial, on the ${linkOf(study)} scale`,
    study.effectSd &&
      `an effect that varies between clusters with a standard deviation of ${formatStated(study.effectSd)}`,
    study.effectCurve.every((share) => share === 1)
      ? "a full effect from the first treated period"
      : `${numbers(study.effectCurve)} times the full effect in successive treated periods`,
    (study.r2Cluster || study.r2Individual) &&
      `covariates that explain ${formatShare(study.r2Cluster ?? 0)} of the variance between clusters and ${formatShare(study.r2Individual ?? 0)} of that between people`,
    study.clusterSizeCv
      ? `cluster sizes with a coefficient of variation of ${formatStated(study.clusterSizeCv)} (allowed for by ${allowance})`
      : !study.clusterSizes && "equal cluster sizes",
    study.attrition > 0
      ? `the loss of ${formatShare(study.attrition)} of measurements`
      : !study.clusterAttrition && !study.dropoutRate && "no missing outcomes",
  ];
  return listed(parts.filter((part) => typeof part === "string"));
}

export function effectInWords(study: Wedge, { effect }: WedgeDetails): string {
  if (study.outcome === "continuous") return effectPhrase(study);
  const treated = study.treatedRisk ?? study.treatedRate ?? 0;
  const shown = study.outcome === "binary" ? formatShare : (rate: number): string => formatNumber(rate, 4);
  const link = linkOf(study);
  const measure =
    link === "identity"
      ? `a difference of ${formatNumber(effect)}`
      : `${link === "logit" ? "an odds" : "a"} ratio of ${formatNumber(Math.exp(effect))}`;
  return `a change in the ${study.outcome === "binary" ? "risk" : "mean count"} from ${shown(controlMean(study))} to ${shown(treated)} (${relativePhrase(study) ?? measure})`;
}

function methodSentence(study: Wedge, own: Wording): string {
  if (study.formula === "ancova") {
    return `The calculation used the variance of the within-period estimator of Chen and Li for the ${study.estimand}-average effect, as derived in ${software}.`;
  }
  const usual =
    study.formula === "gls"
      ? `a linear mixed model (Hussey and Hughes 2007${study.cac < 1 || isCohort(study) ? "; Hooper et al. 2016" : ""}${study.correlation === "decay" ? "; Kasza et al. 2019" : ""})`
      : "a marginal model fitted by estimating equations (Li, Turner and Preisser 2018)";
  const time = {
    categorical: "a fixed effect for each period",
    linear: "a linear trend over time",
    none: "no period effects",
  }[study.timeModel ?? "categorical"];
  const weights = study.exposureWeights ? `weights of ${numbers(study.exposureWeights)}` : "equal weights";
  const effect =
    study.effectModel === "exposure-time"
      ? `an effect for each exposure time, averaged with ${weights}`
      : "a constant treatment effect";
  return `The calculation assumed analysis by ${own.model ?? usual}, with ${own.time ?? time} and ${effect}, and was made in ${software}.`;
}

export const claimOf = (result: Calculation<Wedge>, effect: string): string =>
  `${testPhrase(result.study, result.details as unknown as WedgeDetails)} has ${powerPhrase(result)} to detect ${effect}. ${groundsForEffect}`;

function paragraph(result: Calculation<Wedge>, details: WedgeDetails, own: Wording): string {
  const { study } = result;
  const size = study.clusterSizes
    ? "the clusters' known sizes"
    : `${study.clusterSizeCv ? "on average " : ""}${counted(study.clusterSize ?? 0, "participant")} per cluster per period`;
  const totals = `${counted(result.participants ?? 0, "participant")} in all${isCohort(study) ? `, and ${counted(details.measurements, "measurement")}` : ""}`;
  return [
    designSentence(study, details, own),
    ...(own.design ?? []),
    ...randomisationSentences(study),
    `The primary outcome is {outcome}. We assume ${assumptions(study, details, own)}.`,
    `With ${size} (${totals}), ${own.claim ?? claimOf(result, effectInWords(study, details))}.`,
    methodSentence(study, own),
  ].join(" ");
}

function remarks(study: Wedge, { ancovaPower, exposureTimePower, immediateWeights, layout }: WedgeDetails): string[] {
  const others = [
    exposureTimePower !== undefined &&
      immediateWeights.length > 1 &&
      `${formatChance(exposureTimePower)} if the effect may vary with time since the switch`,
    ancovaPower !== undefined && layout[0].length > 1 && `${formatChance(ancovaPower)} under ANCOVA`,
  ].filter((part) => typeof part === "string");
  return [
    ...(study.solveFor === "clusters" && study.clusters === 2 * layout.length && needsPairs(study)
      ? ["Fewer clusters were not tried: this analysis needs two in each sequence to estimate its variance."]
      : []),
    ...(others.length > 0 ? [`The power depends on the analysis. The same trial has ${listed(others)}.`] : []),
    ...(study.cac === 1 && study.icc > 0 && layout[0].length > 1
      ? ["A CAC of 1 assumes that a cluster's level never drifts. Try 0.8 as well."]
      : []),
  ];
}

export function narrate(result: Calculation<Wedge>, own: Wording = {}): Narrative {
  const { study, solved } = result;
  const details = result.details as unknown as WedgeDetails;
  const { layout, clusters } = details;
  const scale = linkOf(study) === "identity" ? "" : ` (${linkOf(study)} scale)`;
  const workings = workingsOf({
    "Unrounded solution": solved.exact,
    [`Effect${scale}`]: details.effect,
    "Expected estimate":
      Math.abs(details.expectedEstimate / details.effect - 1) > 1e-6 ? details.expectedEstimate : undefined,
    "Variance of the estimate": details.variance,
    "Standard error": details.se,
    "Degrees of freedom": details.df,
    Measurements: details.measurements,
    "Power with clusters of any size": details.maxPower,
  });
  return {
    figures: solvedFirst(study.solveFor, {
      ...own.figures,
      ...solvedEffectFigure(study),
      ...clusterSizeFigure(study, "in each period"),
      clusters: {
        label: "Clusters",
        value: formatStated(clusters),
        note: `${new Set(details.clustersPerSequence).size > 1 ? "in" : `${formatStated(clusters / layout.length)} in each of`} ${layout.length} sequences`,
      },
      participants: participantsFigure(
        result,
        isCohort(study) ? counted(details.measurements, "measurement") : `over ${counted(layout[0].length, "period")}`,
      ),
      power: powerFigure(result),
    }),
    remarks: remarks(study, details),
    paragraph: paragraph(result, details, own),
    workings,
  };
}
