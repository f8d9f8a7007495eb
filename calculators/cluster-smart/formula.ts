import { comparedResponse, hasEffect } from "../../src/estimators/smart/aims.ts";
import { roundUp } from "../../src/numerics/rounding.ts";
import type { Problem } from "../../src/study/errors.ts";
import { formatChance, formatInput } from "../../src/study/format.ts";
import type { Warning } from "../../src/study/results.ts";
import { ensured } from "../../src/study/validate.ts";
import type { Formula } from "../design.ts";
import { standardisedEffect, unitSdWarnings, unknownEffect } from "../effect.ts";
import { testDetails, waldPower, type PowerTest, type TestDetails } from "../power.ts";
import { bestRegimePower } from "../smart-core/best-regime.ts";
import { goalDetails, refuseCellFormula } from "../smart-core/goals.ts";
import { pilotChance, pilotSizes } from "../smart-core/pilot.ts";
import { orderedCells, varianceFromCells } from "../smart-core/cells.ts";
import {
  expectedCellCounts,
  secondStageShare,
  sharedStartFactor,
  smartFactor,
  trueEffect,
} from "../smart-core/plan.ts";
import { screeningWarnings } from "../smart-core/screening-check.ts";
import { planWarnings } from "../smart-core/warnings.ts";
import { reaches, smallestSize, type Unknown, type UnknownSize } from "../solver.ts";
import { clusterMeanVariance } from "../unequal-sizes.ts";
import { coefficientCount, fewestClusters, fields, hasCovariate, type ClusterSmart } from "./inputs.ts";

const analysedSize = (study: ClusterSmart): number => study.clusterSize * (1 - study.attrition);

/** R²: the share of the total variance that the covariate explains. */
const explainedShare = ({ icc, r2Cluster }: ClusterSmart): number => ensured(icc) * ensured(r2Cluster);

/** v: the variance of a cluster's mean given the covariate, for a standard deviation of 1. */
function unitVariance(study: ClusterSmart): number {
  const icc = ensured(study.icc);
  return clusterMeanVariance(icc - explainedShare(study), 1 - icc, analysedSize(study), study);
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
    return { effect, variance: clusterMeanVariance(between, within, analysedSize(study), study) };
  }
  const effect = standardisedEffect(study);
  return { effect, variance: smartFactor(study) * unitVariance(study) + sharedStartFactor(study) * effect ** 2 };
}

/** The degrees of freedom that the analysis has, and the number of clusters that its variance is worth. */
function residualOf(study: ClusterSmart): { df: number; worth: number } {
  const df = study.clusters - coefficientCount(study);
  if (!study.varianceInflation) return { df, worth: study.clusters };
  // Multiplying the variance by N/(N − K) is the same as dividing it by N − K in place of N.
  if (comparedResponse(study) === undefined) return { df, worth: df };
  // A second-stage aim fits a smaller model to the few clusters that were randomised again. Their chance imbalance
  // costs about one cluster for each coefficient, and the bias-corrected variance as many again.
  const share = secondStageShare(study);
  const coefficients = (study.smartType === "adept" ? 2 : 3) + Number(hasCovariate(study));
  const kept = share * study.clusters;
  return { df: kept - coefficients, worth: Math.max(1e-9, kept - 2 * coefficients) / share };
}

function testOf(study: ClusterSmart): PowerTest {
  const df = study.test === "z" ? Infinity : (study.df ?? Math.max(1, residualOf(study).df));
  return { alpha: study.alpha, sides: study.sides, df, farTail: false, t: "noncentral" };
}

function power(study: ClusterSmart): number {
  if (study.aim === "pilot") return pilotChance(study, study.clusters);
  if (study.aim === "best-regime") {
    return bestRegimePower(study, study.clusters / (study.regimeCovariance ? 1 : unitVariance(study)));
  }
  const { effect, variance } = effectAndVariance(study);
  return waldPower(effect / Math.sqrt(variance / residualOf(study).worth), testOf(study));
}

function clusterRange(study: ClusterSmart): UnknownSize {
  if (study.aim === "pilot") return pilotSizes(fewestClusters(study), fields.clusters.max);
  const isLargeSample = !hasEffect(study) || (study.test === "z" && !study.varianceInflation);
  const realFrom = isLargeSample ? 1e-9 : coefficientCount(study) + 1;
  return { kind: "size", least: fewestClusters(study), most: fields.clusters.max, realFrom };
}

const clustersNeeded = (study: ClusterSmart): number | undefined =>
  smallestSize((clusters) => power({ ...study, clusters }), study.power, clusterRange(study));

const asPublished = (study: ClusterSmart): ClusterSmart => ({
  ...study,
  test: "z",
  df: undefined,
  varianceInflation: false,
});

const asRecommended = (study: ClusterSmart): ClusterSmart => ({
  ...study,
  test: "t",
  df: undefined,
  varianceInflation: true,
});

function unknown(study: ClusterSmart, key: string): Unknown {
  const effectKey = study.cells ? "cells" : study.difference === undefined ? "effectSize" : "difference";
  const largerEffect = { key: effectKey, message: `The effect that \`${effectKey}\` gives is too small to detect.` };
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

export type ClusterSmartDetails = TestDetails & {
  readonly smartFactor: number;
  readonly sharedStartFactor?: number;
  readonly unitVariance?: number;
  readonly conditionalIcc?: number;
  /** The effect that `cells` imply. */
  readonly effect?: number;
  readonly expectedCellCounts: Readonly<Record<string, number>>;
  readonly analysedParticipants: number;
  readonly largeSampleSize?: number;
  readonly smallSampleSize?: number;
  readonly largeSamplePower: number;
  readonly smallSamplePower: number;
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
    ...testDetails(testOf(study), effect),
    expectedCellCounts: expectedCellCounts(study, study.clusters),
    analysedParticipants: study.clusters * analysedSize(study),
    ...(study.solveFor === "clusters" && {
      largeSampleSize: clustersNeeded(asPublished(study)),
      smallSampleSize: clustersNeeded(asRecommended(study)),
    }),
    largeSamplePower: power(asPublished(study)),
    smallSamplePower: power(asRecommended(study)),
  };
}

const detailsOfGoal = (study: ClusterSmart): object => ({
  ...goalDetails(study, study.clusters),
  ...(study.r2Cluster !== undefined && { unitVariance: unitVariance(study) }),
  analysedParticipants: study.clusters * analysedSize(study),
});

function warnings(study: ClusterSmart): Warning[] {
  if (study.aim === "pilot") return [];
  const size = { key: "clusters", count: study.clusters, noun: "clusters" };
  const found = [
    ...unitSdWarnings(study),
    ...screeningWarnings(study, {
      ...size,
      retained: 1,
      variance: study.r2Cluster === undefined ? 1 : unitVariance(study),
      coefficients: coefficientCount(study),
    }),
    ...(study.responseRate === undefined ? [] : planWarnings(study, size)),
  ];
  if (hasEffect(study) && !study.varianceInflation && study.clusters < 100) {
    const recommended = asRecommended(study);
    const needed = clustersNeeded(recommended);
    const remedy =
      needed === undefined || reaches(power(recommended), study.power)
        ? ""
        : `, and the target needs ${formatInput(needed)} clusters`;
    const culprit =
      study.test === "z" ? "the published large-sample formula" : "the t formula without `varianceInflation`";
    const message = `With fewer than 100 clusters, ${culprit} overstates the power of a test that holds its level. The small-sample formula gives ${formatChance(power(recommended))}${remedy}.`;
    found.unshift({ code: "large-sample-formula", message, key: study.test === "z" ? "test" : "varianceInflation" });
  }
  if (study.sizeAdjustment === "efficient" && study.clusterSizeCv > 1) {
    const message =
      "The efficient allowance for unequal sizes is an approximation that weakens above a CV of 1. Check by simulation.";
    found.push({ code: "large-size-cv", message, key: "clusterSizeCv" });
  }
  return found;
}

export function formula(study: ClusterSmart): Formula<ClusterSmart> {
  if (study.cells && (comparedResponse(study) !== undefined || !hasEffect(study))) refuseCellFormula(study, "clusters");
  return {
    power,
    unknown,
    details: hasEffect(study) ? details : detailsOfGoal,
    warnings,
    participants: ({ clusters, clusterSize }) => roundUp(clusters * clusterSize),
  };
}
