// The power averaged over the sizes that chance may deal and the clusters that it may take, each draw's as if known.
import { tCdf } from "../../../src/numerics/distributions.ts";
import { sum } from "../../../src/numerics/sums.ts";
import { Stream } from "../../../src/random/stream.ts";
import { ensured } from "../../../src/study/validate.ts";
import { drawClusterSize } from "../../../src/trial/sizes.ts";
import { remembering } from "../../core/memory.ts";
import { criticalValue } from "../../core/power.ts";
import { ancovaPrecision } from "../ancova.ts";
import { comparesArms, fewestClusters } from "../checks.ts";
import type { Wedge } from "../inputs.ts";
import { correctsSandwich } from "../lone-clusters.ts";
import { effectUnit, nullEffect, plannedEffect } from "../outcome.ts";
import { cellsByPeriod, clusterCount, groupsOf, type Group } from "../plan.ts";
import { expectedShare, isAveraged, sideOf, testOf } from "../power.ts";
import { Pooling, type Estimate, type Part } from "./pooling.ts";

const draws = 2000;

/** With more clusters than this, chance matters little and the closed form is the answer. */
export const mostAveraged = 200;

/** A time to an event meets lost clusters only under `truth`, and keeps to the closed form. */
export const takesDraws = (study: Wedge): boolean =>
  isAveraged(study) && study.outcome !== "survival" && clusterCount(study) <= mostAveraged;

/** By draw: a cluster's size, or 0 if it is lost. Each cluster has streams of its own, so that a search is smooth. */
function sizesOf(study: Wedge, isSampled: boolean, group: number, member: number): Float64Array {
  const [ofSize, ofLoss] = ["size", "loss"].map((use) => new Stream(group, member, use));
  return new Float64Array(draws).map(() => {
    const size = isSampled ? drawClusterSize(ofSize, ensured(study.clusterSize), ensured(study.clusterSizeCv)) : 1;
    // Large sizes are kept to three digits, so that few have to be worked out.
    const step = size > 1000 ? 10 ** (Math.ceil(Math.log10(size)) - 3) : 1;
    return ofLoss.chance(study.clusterAttrition ?? 0) ? 0 : step * Math.round(size / step);
  });
}

/** A search over the number of clusters meets the same clusters again and again. */
const drawnSizes = remembering(
  ([study, isSampled]: readonly [Wedge, boolean]) => {
    const known: Float64Array[][] = [];
    return (group: number, member: number) =>
      ((known[group] ??= [])[member] ??= sizesOf(study, isSampled, group, member));
  },
  2,
  ([study, isSampled]) => [isSampled && [study.clusterSize, study.clusterSizeCv], study.clusterAttrition],
);

/** A cluster's information at each size, as far as that has been asked for. */
const partsOf = remembering(
  ([study, isSampled]: readonly [Wedge, boolean]) => {
    const groups = groupsOf(study);
    const pooling = new Pooling(isSampled ? { ...study, clusterSizeCv: 0 } : study, groups);
    const parts = groups.map(() => new Map<number, Part>());
    function partAt(group: number, size: number): Part {
      let part = parts[group].get(size);
      if (!part) parts[group].set(size, (part = pooling.partOf(group, isSampled ? size : undefined)));
      return part;
    }
    return { pooling, partAt };
  },
  2,
  ([study]) => ({ ...study, clusters: 0, effectSize: 0, difference: 0, unit: effectUnit(study) }),
);

/** The estimate of one draw, from the size of each cluster of each group and the number that each has left. */
type Estimator = (sizeOf: (group: number, member: number) => number, counts: readonly number[]) => Estimate;

function estimatorOf(study: Wedge, groups: readonly Group[], isSampled: boolean): Estimator {
  if (study.formula === "ancova") {
    const byCounts = remembering((counts: readonly number[]): Estimate => {
      const left = groups.flatMap((group, at) => (counts[at] > 0 ? { ...group, count: counts[at] } : []));
      if (!comparesArms(left)) return { variance: Infinity, share: 0 };
      const precision = ancovaPrecision(study, left);
      return { variance: precision.variance, share: expectedShare(study, precision) };
    }, draws);
    return (_, counts) => byCounts(counts);
  }
  const { pooling, partAt } = partsOf([study, isSampled]);
  return (sizeOf, counts) => {
    pooling.clear();
    groups.forEach(({ count }, group) => {
      if (!isSampled) return pooling.add(partAt(group, 1), counts[group]);
      for (let member = 0; member < count; member++) {
        const size = sizeOf(group, member);
        if (size > 0) pooling.add(partAt(group, size));
      }
    });
    return pooling.estimate();
  };
}

export interface Averaged {
  readonly power: number;
  /** Each draw's, in rising order. */
  readonly powers: Float64Array;
  /** The share of draws that leave no analysis, each of which has no power. */
  readonly failed: number;
}

export const averagedPower = remembering((study: Wedge): Averaged => {
  const groups = groupsOf(study);
  const isSampled = study.sizeAdjustment === "sampled" && Boolean(study.clusterSizeCv);
  const drawn = drawnSizes([study, isSampled]);
  const sizes = groups.map(({ count }, group) => Array.from({ length: count }, (_, member) => drawn(group, member)));
  const estimator = estimatorOf(study, groups, isSampled);
  const needsPairs = study.clusterAttrition && correctsSandwich(study) && study.timeModel === "categorical";
  const periods = needsPairs
    ? cellsByPeriod(groups, study).map((cells) => cells.map(([own]) => groups.indexOf(own)))
    : [];
  const [test, side, effect, atNull] = [testOf(study), sideOf(study), plannedEffect(study), nullEffect(study)];
  const criticalValues: number[] = [];
  let failed = 0;
  const powers = new Float64Array(draws).map((_, draw) => {
    const counts = groups.map(({ count }, group) =>
      study.clusterAttrition ? sizes[group].reduce((left, own) => left + Math.sign(own[draw]), 0) : count,
    );
    const clusters = sum(counts);
    const { variance, share } = estimator((group, member) => sizes[group][member][draw], counts);
    const hasLone = periods.some((members) => members.reduce((left, group) => left + counts[group], 0) === 1);
    if (clusters < fewestClusters(study) || variance === Infinity || hasLone) {
      failed++;
      return 0;
    }
    const df = study.test === "z" ? Infinity : (study.df ?? clusters - 2);
    const critical = (criticalValues[clusters] ??= criticalValue({ ...test, df }));
    const signal = (side * (effect * share - atNull)) / Math.sqrt(variance);
    return tCdf(signal - critical, df) + (test.farTail && test.sides === 2 ? tCdf(-signal - critical, df) : 0);
  });
  return { power: Math.min(1, sum(powers) / draws), powers: powers.sort(), failed: failed / draws };
});
