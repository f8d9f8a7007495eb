import { counted, formatChance, formatStated, formatNumber, formatShare } from "../../src/study/format.ts";
import type { Calculation } from "../../src/study/results.ts";
import type { Narrative } from "../core/design.ts";
import {
  duration,
  groundsForEffect,
  powerFigure,
  powerPhrase,
  software,
  solvedFirst,
  testPhrase,
} from "../shared/wording.ts";
import type { MulticentreDetails } from "./formula.ts";
import { modelOf, type Multicentre } from "./inputs.ts";

export function narrate(result: Calculation<Multicentre>): Narrative {
  const { study, participants } = result;
  const model = modelOf(study);
  const details = result.details as unknown as MulticentreDetails;
  const pair = (values: readonly number[]): string => values.map(formatStated).join(" and ");
  const ratio = formatNumber(model.hazardRatio);
  const covariate = model.covariateEffects.some(Boolean)
    ? ` A baseline covariate has log hazard ratios of ${pair(model.covariateEffects)} for one standard deviation.`
    : "";
  const spread =
    model.assignment === "cluster" && model.clusterSizeCv > 0
      ? ` on average (coefficient of variation ${formatStated(model.clusterSizeCv)})`
      : "";
  return {
    figures: solvedFirst(study.solveFor, {
      clusters: { label: "Centres", value: formatStated(study.clusters) },
      clusterSize:
        study.solveFor === "clusterSize"
          ? {
              label: "Patients per centre",
              value: formatStated(study.clusterSize),
              note: `${formatStated(participants ?? 0)} in all`,
            }
          : {
              label: "Patients",
              value: formatStated(participants ?? 0),
              note: `${formatStated(study.clusterSize)} per centre`,
            },
      ...(study.solveFor === "hazardRatio" && { hazardRatio: { label: "Detectable hazard ratio", value: ratio } }),
      power: powerFigure(result),
    }),
    remarks: [
      `By the end of follow-up, ${formatChance(details.controlIncidence)} of controls and ${formatChance(details.treatedIncidence)} of treated patients have cause 1: about ${formatStated(Math.round(details.events))} events.`,
    ],
    paragraph: [
      `${model.assignment === "cluster" ? "Centres" : "Patients within centres"} will be randomised, ${formatShare(model.allocation)} to {treatment} and the rest to {control}, and patients followed for ${duration(model.followUp)} until {outcome} or the competing event, {competingEvent}.`,
      `We assume rates under control of ${pair(model.rates)} per {timeUnit.one} {sources.rates}, and centre effects on the two log hazards with variances ${pair(model.centreVariances)} and correlation ${formatStated(model.centreCorrelation)} {sources.centreVariances}.${covariate}`,
      `With ${counted(study.clusters, "centre")} of ${counted(study.clusterSize, "patient")}${spread}, ${testPhrase(study, details)} has ${powerPhrase(result)} to detect a cause-specific hazard ratio of ${ratio}, when that of the competing event is ${formatStated(model.competingHazardRatio)}. ${groundsForEffect}.`,
      `The analysis will be a Cox model for each cause with correlated centre effects (Dharmarajan 2018). The calculation was made in ${software}.`,
    ].join(" "),
    workings: [
      ["Expected events of cause 1", formatNumber(details.events, 5)],
      ["Variance of the log hazard ratio", formatNumber(details.variance, 5)],
    ],
  };
}
