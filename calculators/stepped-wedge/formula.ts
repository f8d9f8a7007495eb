import { roundUp } from "../../src/numerics/rounding.ts";
import { NoFormulaError, unlessRefused, type Problem } from "../../src/study/errors.ts";
import { formatInput } from "../../src/study/format.ts";
import type { Formula } from "../core/design.ts";
import { unknownEffect } from "../shared/effect.ts";
import { testDetails, type Comparison, type TestDetails } from "../core/power.ts";
import { effectTooSmall, smallestSize, type Unknown, type UnknownEffect, type UnknownSize } from "../core/solver.ts";
import { fewestClusters, impossibility, scenarioSequences } from "./checks.ts";
import { failureChance } from "./failures.ts";
import type { Precision } from "./gls.ts";
import { fields, type Wedge } from "./inputs.ts";
import { calendarOf, sequenceCount, type Layout } from "./layout.ts";
import { needsPairs } from "./lone-clusters.ts";
import { effectKey, effectOf, effectUnit, nullMean, plannedEffect, varianceRatio } from "./outcome.ts";
import { clusterCount, countsOf, groupsOf, measurementCount, peopleCount } from "./plan.ts";
import {
  comparisonFrom,
  expectedShare,
  powerFrom,
  powerUnder,
  precisionOf as plainPrecision,
  sideOf,
  testOf,
} from "./power.ts";
import { warningsOf } from "./warnings.ts";

export type WedgeDetails = TestDetails & {
  readonly variance: number;
  readonly se: number;
  readonly effect: number;
  readonly expectedEstimate: number;
  /** With batches, the sequences of each in turn, over the whole calendar. */
  readonly layout: Layout;
  readonly clusters: number;
  readonly clustersPerSequence: readonly number[];
  readonly measurements: number;
  readonly immediateWeights: readonly number[];
  readonly informationContent?: readonly (readonly (number | null)[])[];
  readonly varianceRatio?: number;
  /** With clusters as large as can be. */
  readonly maxPower?: number;
  readonly ancovaPower?: number;
  readonly exposureTimePower?: number;
  /** By the period effects that the analysis has. */
  readonly batchPowers?: Partial<Record<"batch" | "calendar" | "timeOnTrial", number>>;
  /** Where the power is a mean over chance sizes and losses: its tenth percentile, every fifth, and the closed form. */
  readonly lowPower?: number;
  readonly powerQuantiles?: readonly number[];
  readonly simplePower?: number;
  /** Of the logistic or Poisson mixed model. The means are the population's. */
  readonly clusterSd?: number;
  readonly latentIcc?: number;
  readonly meanControl?: number;
  readonly meanTreated?: number;
  readonly powerAtMedian?: number;
  /** Of a time to an event: the share who are seen to have it. */
  readonly eventProbability?: number;
};

export function sizeRange(study: Wedge, key: string): UnknownSize {
  if (key !== "clusters") return { kind: "size", least: 1, most: fields.clusterSize.max, realFrom: 1e-3 };
  const step = study.scenario ? scenarioSequences : sequenceCount(study);
  const fewest = fewestClusters(study);
  return {
    kind: "size",
    least: step * Math.max(needsPairs(study) ? 2 : 1, Math.ceil(fewest / step)),
    most: fields.clusters.max,
    step,
    realFrom: fewest > 2 ? fewest : 1e-9,
  };
}

/** The search for an effect. A risk or rate goes only as far as the trend and the correlations allow. */
export function effectRange(study: Wedge, key: string): UnknownEffect {
  const isUp = study.direction === "increase";
  if (study.outcome === "continuous") {
    const range = unknownEffect(key, study);
    const none = (nullMean(study) - plannedEffect({ ...study, [key]: 0 })) / effectUnit({ ...study, solveFor: key });
    return { ...range, none, limit: isUp ? range.limit : -range.limit };
  }
  const none = nullMean(study);
  const groups = groupsOf(study);
  const isPossible = (mean: number): boolean => !impossibility(study, groups, effectOf({ ...study, [key]: mean }));
  // A ratio is estimated so poorly near the ends of its range that the power falls again.
  const highest = study.outcome === "binary" ? 1 - (1 - none) / 200 : Math.min(fields.treatedRate.max, 1000 * none);
  let [limit, beyond] = [none, isUp ? highest : none / 200];
  if (isPossible(beyond)) limit = beyond;
  for (let round = 0; round < 30 && limit !== beyond; round++) {
    const middle = (limit + beyond) / 2;
    if (isPossible(middle)) limit = middle;
    else beyond = middle;
  }
  return { kind: "effect", none, limit };
}

/** With equal sequences the variance falls as 1/clusters, so one solution serves every number of them. */
function rememberedPrecision(precisionOf: (study: Wedge) => Precision): (study: Wedge) => Precision {
  let last: { key: string; clusters: number; precision: Precision } | undefined;
  return (study) => {
    const key = JSON.stringify({ ...study, clusters: 0, effectSize: 0, difference: 0 });
    if (last?.key !== key) last = { key, clusters: clusterCount(study), precision: precisionOf(study) };
    const { variance, exposureWeights } = last.precision;
    return { variance: (variance * last.clusters) / clusterCount(study), exposureWeights };
  };
}

/** How to search for a key, and what to advise if the target is out of reach. `rangeOf` gives any key's range. */
export function unknownIn(
  study: Wedge,
  key: string,
  power: (study: Wedge) => number,
  rangeOf = (study: Wedge, key: string): Unknown => (key.startsWith("cluster") ? sizeRange : effectRange)(study, key),
): Unknown {
  const tooSmall = effectTooSmall(study.effectCurve.every((share) => share === 1) ? effectKey(study) : "effectCurve");
  const range = rangeOf(study, key);
  if (key === "clusters") return { advice: () => tooSmall, ...range };
  const advice = (): Problem => {
    const atLimit = { ...study, [key]: range.kind === "size" ? range.most : range.limit };
    const ceiling =
      range.kind === "size" ? "Variation between clusters sets this ceiling, and only more clusters raise it. " : "";
    if (study.clustersPerSequence || study.clusterSizes) {
      const listKey = study.clustersPerSequence ? "clustersPerSequence" : "clusterSizes";
      return { key: listKey, message: `${ceiling}Add clusters to \`${listKey}\`.` };
    }
    const counts = rangeOf(atLimit, "clusters") as UnknownSize;
    const needed = smallestSize((clusters) => power({ ...atLimit, clusters }), study.power, counts);
    if (needed === undefined) return tooSmall;
    return {
      key: "clusters",
      message: `${ceiling}\`clusters\` is ${study.clusters}, and must be at least ${formatInput(needed)}.`,
    };
  };
  return { ...range, advice };
}

/** The formula's methods, each of which a wedge has. */
export type WedgeFormula = Required<Omit<Formula<Wedge>, "solve" | "details" | "comparison">> & {
  comparison(study: Wedge): Comparison;
  details(study: Wedge): WedgeDetails;
};

export function formula(given: Wedge, precisionOf = plainPrecision): WedgeFormula {
  if (given.scenario) {
    const message = "A `scenario` has no formula. Give `clusters` and simulate the trial, or size it with calibrate.";
    throw new NoFormulaError({ key: "scenario", message });
  }
  const precision = rememberedPrecision(precisionOf);
  const power = (study: Wedge): number => powerFrom(study, precision(study));

  const maxPower = (study: Wedge): number | undefined =>
    study.clusterSizes ? undefined : unlessRefused(() => power({ ...study, clusterSize: fields.clusterSize.max }));

  let described: { study: Wedge; details: WedgeDetails } | undefined;
  function details(study: Wedge): WedgeDetails {
    if (described?.study === study) return described.details;
    const own = precisionOf(study);
    const effect = plannedEffect(study);
    const equalSizes = study.clusterSizeCv ? precisionOf({ ...study, clusterSizeCv: 0 }) : own;
    const details = {
      variance: own.variance,
      se: Math.sqrt(own.variance),
      effect,
      expectedEstimate: effect * expectedShare(study, own),
      ...testDetails({ ...testOf(study), ...(study.margin !== undefined && { sides: 1 }) }, sideOf(study)),
      layout: calendarOf(study),
      clustersPerSequence: countsOf(study),
      clusters: clusterCount(study),
      measurements: roundUp(measurementCount(groupsOf(study))),
      immediateWeights: own.exposureWeights,
      informationContent: equalSizes.informationContent?.(),
      varianceRatio: study.outcome === "count" && study.formula !== "conditional" ? varianceRatio(study) : undefined,
      maxPower: maxPower(study),
      ancovaPower: study.formula === "ancova" ? undefined : powerUnder(study, "ancova"),
      exposureTimePower:
        study.formula === "gls" && study.effectModel === "immediate" ? powerUnder(study, "exposure-time") : undefined,
    };
    described = { study, details };
    return details;
  }

  return {
    power,
    comparison: (study) => comparisonFrom(study, precision(study)),
    unknown: (study, key) => unknownIn(study, key, power),
    failureChance,
    details,
    warnings: (study) => warningsOf(study, details(study), power),
    participants: (study) => roundUp(peopleCount(study)),
  };
}
