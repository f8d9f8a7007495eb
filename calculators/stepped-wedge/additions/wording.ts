// What the additions bring to the paragraph and the answer.
import { counted, formatChance, formatNumber, formatShare, formatStated, listed } from "../../../src/study/format.ts";
import type { Calculation } from "../../../src/study/results.ts";
import { ensured } from "../../../src/study/validate.ts";
import type { Narrative } from "../../core/design.ts";
import { effectPhrase } from "../../shared/effect.ts";
import type { Parallel } from "../../shared/parallel/inputs.ts";
import { marginRemarks } from "../../shared/parallel/wording.ts";
import { relativePhrase } from "../../shared/relative-effect.ts";
import { dropoutPhrase, duration, perTime, powerPhrase, testPhrase, workingsOf } from "../../shared/wording.ts";
import type { WedgeDetails } from "../formula.ts";
import type { Wedge } from "../inputs.ts";
import { controlMean } from "../outcome.ts";
import { levelsOf } from "../plan.ts";
import { claimOf, effectInWords, narrate, numbers, type Wording } from "../wording.ts";
import { completed } from "./completed.ts";
import { isFilled } from "./fill.ts";

const said = (...parts: readonly (string | false | undefined | 0)[]): string[] => parts.flatMap((part) => part || []);

const periodEffects = {
  batch: "each period of each batch",
  calendar: "each calendar period (shared by the batches)",
  "time-on-trial": "each period since a batch began (shared by the batches)",
};

function timePhrase({ batchPeriodEffects: kind, timeModel = "categorical", outcome }: Wedge): string | undefined {
  if (outcome === "survival") return `a baseline hazard for ${kind ? periodEffects[kind] : "each period"}`;
  if (!kind || timeModel === "none") return undefined;
  if (timeModel === "categorical") return `a fixed effect for ${periodEffects[kind]}`;
  const lines = {
    batch: "for each batch",
    calendar: "over the calendar",
    "time-on-trial": "in time since a batch began",
  };
  return `a linear trend ${lines[kind]}`;
}

function designSentences(study: Wedge, { layout }: WedgeDetails): string[] {
  const { batches = 1, batchOffset, subclusters, strata, stratumSize } = study;
  const offsets = [batchOffset ?? []].flat();
  const gap =
    new Set(offsets).size > 1
      ? `${listed(offsets.map(formatStated))} periods, in turn,`
      : counted(offsets[0] ?? 0, "period");
  const start = offsets.length === 0 ? "as the one before it ends" : `${gap} after the one before it`;
  const [upper, lower] = [subclusters ?? []].flat();
  return said(
    batches > 1 &&
      `Each batch has its own clusters and starts ${start}, so that the trial lasts ${counted(layout[0].length, "period")}.`,
    upper &&
      `Each cluster has ${counted(upper, "subcluster")}${lower ? `, each with ${counted(lower, "unit")} of its own` : ""}.`,
    (strata ?? stratumSize) &&
      `The clusters${batches > 1 ? " of each batch" : ""} fall into ${strata ? `${strata} strata` : `strata of ${stratumSize}`}, for which this calculation takes no credit.`,
  );
}

function clustering(study: Wedge, details: WedgeDetails): string | undefined {
  const { kendallTau, clusterSd, icc, subclusters } = study;
  if (kendallTau !== undefined)
    return `times joined by a Gumbel copula with a Kendall's τ of ${formatStated(kendallTau)} within a cluster and period {sources.kendallTau}`;
  if (clusterSd !== undefined) {
    const scale = study.outcome === "binary" ? "logit" : "log";
    return `a standard deviation of ${formatStated(clusterSd)} between cluster-periods on the ${scale} scale {sources.clusterSd}`;
  }
  if (subclusters !== undefined)
    return `a within-period correlation of ${formatStated(icc)} between people in different subclusters {sources.icc}`;
  if (details.clusterSd === undefined) return undefined;
  return `a within-period intracluster correlation of ${formatStated(icc)} {sources.icc} (a standard deviation of ${formatNumber(details.clusterSd)} on the link's scale)`;
}

function survivalAssumptions(study: Wedge): string[] {
  const { controlMedian, controlSurvival, landmark = 1, followUp = 0, accrualTime = 0, dropoutRate } = study;
  const control = controlMedian
    ? `a median of ${duration(controlMedian)} under control {sources.controlMedian}`
    : controlSurvival
      ? `${formatShare(controlSurvival)} free of the event at ${duration(landmark)} under control {sources.controlSurvival}`
      : `a hazard of ${perTime(controlMean(study))} under control {sources.controlRate}`;
  return said(
    `exponential times with ${control}`,
    `follow-up for ${accrualTime > 0 ? `between ${formatStated(followUp)} and ` : ""}${duration(followUp + accrualTime)} under the condition of the period of entry`,
    dropoutRate && dropoutPhrase(dropoutRate),
  );
}

function assumptions(study: Wedge): string[] {
  const { subclusterIcc = [], sizeEffect, clusterAttrition } = study;
  const levels = levelsOf(study).slice(1);
  return said(
    ...levels.map(
      ({ cac }, at) =>
        `a correlation of ${formatStated([subclusterIcc].flat()[at])} within ${at === 0 ? "a subcluster {sources.subclusterIcc}" : "one of its units"} (whose own effect has an autocorrelation of ${formatStated(cac)})`,
    ),
    ...(study.outcome === "survival" ? survivalAssumptions(study) : []),
    sizeEffect && `an effect that changes by ${formatStated(sizeEffect)} for each further mean size that a cluster has`,
    clusterAttrition && `no data from ${formatShare(clusterAttrition)} of clusters {sources.clusterAttrition}`,
  );
}

function assumedEffect(study: Wedge, details: WedgeDetails): string {
  if (study.outcome === "survival") {
    const [ratio, relative] = [`a hazard ratio of ${formatNumber(ensured(study.hazardRatio))}`, relativePhrase(study)];
    return relative ? `${relative} in the hazard (${ratio})` : ratio;
  }
  if (study.sizeEffect) {
    const average =
      study.formula === "ancova"
        ? `, which makes the ${study.estimand}-average effect ${formatNumber(details.effect)}`
        : "";
    return `${effectPhrase(study)} in a cluster of the mean size${average}`;
  }
  const usual = effectInWords(study, details);
  if (study.formula !== "conditional") return usual;
  const ratio = `${study.outcome === "binary" ? "an odds" : "a rate"} ratio of ${formatNumber(Math.exp(details.effect))} within a cluster`;
  const whose = study.clusterSd === undefined ? "the population" : "the median cluster";
  return `${relativePhrase(study) ? usual : usual.replace(/ \(.*/, "")} in ${whose}, which is ${ratio}`;
}

function claim(result: Calculation<Wedge>, details: WedgeDetails): string {
  const { study } = result;
  const [{ margin, outcome }, effect] = [study, assumedEffect(study, details)];
  if (margin === undefined) return claimOf(result, effect);
  const test = testPhrase({ ...study, alpha: study.alpha / study.sides }, { ...details, rejectionSide: "both" });
  const isRatio = study.controlRate !== undefined;
  const size =
    outcome === "binary"
      ? `${formatNumber(100 * margin)} percentage points`
      : `${formatStated(margin)}${isRatio ? "" : " {unit}"}`;
  const [side, worse] = details.rejectionSide === "lower" ? ["below", "higher"] : ["above", "lower"];
  return `${test.replace("two-sided", "one-sided")} has ${powerPhrase(result)} to show that the ${isRatio ? "ratio (treated over control)" : "difference (treated minus control)"} lies ${side} the margin of ${size} {sources.margin}, a ${worse} value being worse, given ${effect}`;
}

function model({ outcome, formula, subclusters, cac }: Wedge): string | undefined {
  if (outcome === "survival") return "a Cox model with a corrected sandwich variance (Ryan Baumann et al. 2024)";
  if (formula === "conditional")
    return `a ${outcome === "binary" ? "logistic" : "Poisson"} mixed model that has random effects for clusters and for their periods${cac < 1 ? "" : ", the second taken to be 0"}`;
  return formula === "gls" && subclusters !== undefined
    ? "a linear mixed model of the subclusters' means (Teerenstra et al. 2019)"
    : undefined;
}

function closingSentences(study: Wedge, { batchPowers, lowPower }: WedgeDetails): string[] {
  const byBatch = study.batchPeriodEffects === "batch" ? undefined : batchPowers?.batch;
  return said(
    byBatch && `If each batch had its own period effects, the power would be ${formatChance(byBatch)}.`,
    lowPower !== undefined &&
      `The power is a mean over the sizes and losses that chance may bring, and one trial in ten would have ${formatChance(lowPower)} or less.`,
  );
}

function remarks(study: Wedge, details: WedgeDetails): string[] {
  const { batchPowers: { batch, calendar } = {}, clustersPerSequence } = details;
  return said(
    batch &&
      calendar &&
      Math.abs(calendar - batch) >= 0.005 &&
      // A warning says so then.
      !(study.batchPeriodEffects === "calendar" && calendar - batch > 0.05) &&
      `The power is ${formatChance(batch)} if each batch has its own period effects, and ${formatChance(calendar)} if the batches share those of the calendar.`,
    isFilled(study) &&
      new Set(clustersPerSequence).size > 1 &&
      `The sequences get ${numbers(clustersPerSequence)} clusters.`,
    ...marginRemarks(study as unknown as Parallel, details),
    study.margin !== undefined &&
      "Against a margin, a slow effect or contamination brings the arms together, and so favours the claim.",
  );
}

export function wholeNarrative(given: Calculation<Wedge>): Narrative {
  const study = completed(given.study);
  const [result, details] = [{ ...given, study }, given.details as unknown as WedgeDetails];
  const own: Wording = {
    batches: Number(study.batches) > 1 ? ` in each of ${study.batches} batches` : undefined,
    design: designSentences(study, details),
    clustering: clustering(study, details),
    allowance: study.sizeAdjustment === "sampled" ? "averaging over gamma sizes" : undefined,
    assumptions: assumptions(study),
    claim: claim(result, details),
    model: model(study),
    time: timePhrase(study),
    figures:
      study.solveFor === "subclusterSize"
        ? {
            subclusterSize: {
              label: "Subcluster size",
              value: formatStated(ensured(study.subclusterSize)),
              note: "in each period",
            },
          }
        : {},
  };
  const usual = narrate(result, own);
  return {
    ...usual,
    paragraph: [usual.paragraph, ...closingSentences(study, details)].join(" "),
    remarks: [...remarks(study, details), ...usual.remarks],
    workings: [
      ...usual.workings,
      ...workingsOf({
        "Power by the closed form": details.simplePower,
        "Standard deviation between clusters, on the link's scale": details.clusterSd,
        "Latent ICC": details.latentIcc,
        "Population mean under control": details.meanControl,
        "Population mean under treatment": details.meanTreated,
        "Power by the formula of Xia et al.": details.powerAtMedian,
        "Share with the event": details.eventProbability,
      }),
    ],
  };
}
