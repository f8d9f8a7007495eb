import { comparedResponse, hasEffect } from "../../src/estimators/smart/aims.ts";
import { roundUp } from "../../src/numerics/rounding.ts";
import type { Problem } from "../../src/study/errors.ts";
import type { Warning } from "../../src/study/results.ts";
import { ensured } from "../../src/study/validate.ts";
import type { Formula } from "../core/design.ts";
import { standardisedEffect, unitSdWarnings, unknownEffect } from "../shared/effect.ts";
import { powerOf, testDetails, type Comparison, type TestDetails } from "../core/power.ts";
import { goalDetails, refuseCellFormula } from "../shared/smart/goals.ts";
import { pilotChance, pilotSizes } from "../shared/smart/pilot.ts";
import { orderedCells, varianceFromCells } from "../shared/smart/cells.ts";
import { expectedCellCounts, sharedStartFactor, smartFactor, trueEffect } from "../shared/smart/plan.ts";
import { screeningChance } from "../shared/smart/screening.ts";
import { analysedSizes, type AnalysedSizes } from "../shared/analysed-sizes.ts";
import { smartFailureChance } from "../shared/smart/failures.ts";
import {
  formDetails,
  isPublishedForm,
  largeSampleWarnings,
  referenceOf,
  type FormDetails,
} from "../shared/smart/small-sample.ts";
import { planWarnings } from "../shared/smart/warnings.ts";
import { effectTooSmall, smallestSize, type Unknown, type UnknownSize } from "../core/solver.ts";
import { clusterMeanVariance, sizeCvWarnings } from "../shared/unequal-sizes.ts";
import { coefficientCount, fewestClusters, fields, type ClusterSmart } from "./inputs.ts";

const analysedSize = (study: ClusterSmart): number => study.clusterSize * (1 - study.attrition);

const sizesLeft = ({ clusterSize: mean, clusterSizeCv: cv, attrition }: ClusterSmart): AnalysedSizes =>
  analysedSizes({ mean, cv }, attrition);

const analysedClusters = (study: ClusterSmart): number => study.clusters * sizesLeft(study).kept;

/** The variance of a cluster's mean once people have been lost. */
function meanVariance(study: ClusterSmart, between: number, within: number): number {
  const { mean, cv } = sizesLeft(study);
  return clusterMeanVariance(between, within, mean, { clusterSizeCv: cv, sizeAdjustment: study.sizeAdjustment });
}

const reference = (study: ClusterSmart): ReturnType<typeof referenceOf> =>
  referenceOf(study, analysedClusters(study), coefficientCount(study));

/** R²: the share of the total variance that the covariate explains. */
const explainedShare = ({ icc, r2Cluster }: ClusterSmart): number => ensured(icc) * ensured(r2Cluster);

/** v: the variance of a cluster's mean given the covariate, for a standard deviation of 1. */
function unitVariance(study: ClusterSmart): number {
  const icc = ensured(study.icc);
  return meanVariance(study, icc - explainedShare(study), 1 - icc);
}

/** The effect, and its variance times the number of clusters: in raw units with `cells`, else standardised. */
function effectAndVariance(study: ClusterSmart): { effect: number; variance: number } {
  if (study.cells) {
    const cells = orderedCells(study.smartType, study.cells);
    const { between, within } = varianceFromCells(study, cells);
    const effect = trueEffect(
      study,
      cells.map(({ mean }) => mean),
    );
    return { effect, variance: meanVariance(study, between, within) };
  }
  const effect = standardisedEffect(study);
  return { effect, variance: smartFactor(study) * unitVariance(study) + sharedStartFactor(study) * effect ** 2 };
}

function comparison(study: ClusterSmart): Comparison | undefined {
  if (!hasEffect(study)) return undefined;
  const { test, effectiveSize } = reference(study);
  const { effect, variance } = effectAndVariance(study);
  return { ...test, effect, information: effectiveSize / variance };
}

function power(study: ClusterSmart): number {
  if (study.aim === "pilot") return pilotChance(study, study.clusters);
  if (hasEffect(study)) return powerOf(ensured(comparison(study)), study);
  const { effectiveSize } = reference(study);
  return screeningChance(study, effectiveSize, study.regimeCovariance ? 1 : unitVariance(study));
}

const failureChance = (study: ClusterSmart): number | undefined =>
  study.aim === "pilot" || study.responseRate === undefined || isPublishedForm(study) || study.redrawEmptyCells
    ? undefined
    : smartFailureChance(study, analysedClusters(study));

function clusterRange(study: ClusterSmart): UnknownSize {
  if (study.aim === "pilot") return pilotSizes(fewestClusters(study), fields.clusters.max);
  const isLargeSample = study.test === "z" && !study.varianceInflation;
  const realFrom = isLargeSample ? 1e-9 : coefficientCount(study) + 1;
  return { kind: "size", least: fewestClusters(study), most: fields.clusters.max, realFrom };
}

const clustersNeeded = (study: ClusterSmart): number | undefined =>
  smallestSize((clusters) => power({ ...study, clusters }), study.power, clusterRange(study));

const sizing = { key: "clusters", noun: "clusters", power, needed: clustersNeeded };

function unknown(study: ClusterSmart, key: string): Unknown {
  const effectKey = study.cells ? "cells" : study.difference === undefined ? "effectSize" : "difference";
  const largerEffect = effectTooSmall(effectKey);
  if (key === "clusters") return { advice: () => largerEffect, ...clusterRange(study) };

  const moreClusters = (limit: number) => (): Problem => {
    const needed = clustersNeeded({ ...study, [key]: limit });
    if (needed === undefined) return largerEffect;
    return { key: "clusters", message: `\`clusters\` is ${study.clusters}, and must be at least ${needed}.` };
  };
  if (key === "clusterSize") {
    const most = fields.clusterSize.max;
    return { kind: "size", least: 1, most, realFrom: 1e-9, advice: moreClusters(most) };
  }
  const search = unknownEffect(key, study);
  return { ...search, advice: moreClusters(search.limit) };
}

export type ClusterSmartDetails = TestDetails &
  FormDetails & {
    readonly smartFactor: number;
    readonly sharedStartFactor?: number;
    readonly unitVariance?: number;
    readonly conditionalIcc?: number;
    /** The effect that `cells` imply. */
    readonly effect?: number;
    readonly expectedCellCounts: Readonly<Record<string, number>>;
    readonly analysedClusters: number;
    readonly analysedParticipants: number;
  };

function details(study: ClusterSmart): ClusterSmartDetails {
  const { effect } = effectAndVariance(study);
  const outcome = study.cells
    ? { effect }
    : {
        sharedStartFactor: sharedStartFactor(study),
        unitVariance: unitVariance(study),
        conditionalIcc: (ensured(study.icc) - explainedShare(study)) / (1 - explainedShare(study)),
      };
  return {
    smartFactor: smartFactor(study),
    ...outcome,
    ...testDetails(reference(study).test, effect),
    expectedCellCounts: expectedCellCounts(study, study.clusters),
    analysedClusters: analysedClusters(study),
    analysedParticipants: study.clusters * analysedSize(study),
    ...formDetails(study, sizing),
  };
}

const detailsOfGoal = (study: ClusterSmart): object => ({
  ...goalDetails(study, study.clusters),
  ...(study.r2Cluster !== undefined && { unitVariance: unitVariance(study) }),
  analysedParticipants: study.clusters * analysedSize(study),
  ...(study.aim !== "pilot" && formDetails(study, sizing)),
});

function screeningWarnings({ aim, clusters, allocation }: ClusterSmart): Warning[] {
  if (aim !== "best-regime" || clusters * Math.min(allocation, 1 - allocation) >= 25) return [];
  const message =
    "With fewer than 25 clusters starting on a treatment, each comparison of regimes rests on a handful, and the chance can be 5 points or more below this. Check by simulation.";
  return [{ code: "few-clusters", message, key: "clusters" }];
}

function warnings(study: ClusterSmart): Warning[] {
  if (study.aim === "pilot") return [];
  return [
    ...largeSampleWarnings(study, study.clusters, sizing),
    ...unitSdWarnings(study),
    ...(study.responseRate === undefined ? [] : planWarnings(study, study.clusters, sizing)),
    ...screeningWarnings(study),
    ...sizeCvWarnings(study),
  ];
}

export function formula(study: ClusterSmart): Formula<ClusterSmart> {
  if (study.cells && (comparedResponse(study) !== undefined || !hasEffect(study))) refuseCellFormula(study, "clusters");
  return {
    power,
    comparison,
    unknown,
    failureChance,
    details: hasEffect(study) ? details : detailsOfGoal,
    warnings,
    participants: ({ clusters, clusterSize }) => roundUp(clusters * clusterSize),
  };
}
