// A study as groups of like clusters, and the covariance of their cell means.
import { sum, sumOf } from "../../src/numerics/sums.ts";
import { ensured } from "../../src/study/validate.ts";
import { unitCounts } from "../../src/trial/nest.ts";
import { lossSpread } from "../shared/analysed-sizes.ts";
import type { Wedge } from "./inputs.ts";
import {
  batchStarts,
  calendarOf,
  exposureTimes,
  layoutOf,
  measuredPeriods,
  sequenceCount,
  type LayoutRow,
} from "./layout.ts";

/** A whole sequence, or one cluster of a known size. */
export interface Group {
  /** Counted over all batches. */
  readonly sequence: number;
  readonly batch: number;
  /** The first period of its batch. */
  readonly start: number;
  readonly count: number;
  /** Its sequence's row over the whole calendar, less any cell of size 0. */
  readonly row: LayoutRow;
  readonly measured: readonly number[];
  /** By period. */
  readonly exposure: readonly number[];
  /** By period, before attrition. */
  readonly sizes: readonly number[];
}

/** The clusters in each sequence of each batch. A list for one batch serves them all. */
export function countsOf(study: Wedge): number[] {
  const [{ clustersPerSequence: given }, length] = [study, sequenceCount(study)];
  return Array.from({ length }, (_, row) => (given ? given[row % given.length] : ensured(study.clusters) / length));
}

export const clusterCount = (study: Wedge): number =>
  study.clustersPerSequence ? sum(countsOf(study)) : ensured(study.clusters);

export function groupsOf(study: Wedge): Group[] {
  const [layout, calendar, counts] = [layoutOf(study), calendarOf(study), countsOf(study)];
  const [starts, { clusterSizes, lastPeriod = Infinity }] = [batchStarts(study, layout[0].length), study];
  const group = (sequence: number, count: number, size: number | readonly number[]): Group => {
    const batch = Math.floor(sequence / layout.length);
    const start = starts[batch];
    const sizes = calendar[0].map((_, period) =>
      period >= lastPeriod ? 0 : typeof size === "number" ? size : (size[period - start] ?? 0),
    );
    const row = calendar[sequence].map((entry, period) => (sizes[period] > 0 ? entry : null));
    return { sequence, batch, start, count, row, measured: measuredPeriods(row), exposure: exposureTimes(row), sizes };
  };
  const groups = clusterSizes
    ? counts
        .flatMap((count, sequence) => new Array<number>(count).fill(sequence))
        .map((sequence, cluster) => group(sequence, 1, clusterSizes[cluster]))
    : counts.map((count, sequence) => group(sequence, count, ensured(study.clusterSize)));
  return study.lastPeriod ? groups.filter(({ measured }) => measured.length > 0) : groups;
}

/** A group in one period. */
export type Cell = readonly [group: Group, period: number];

/** A period as the analysis counts it: in the calendar, or since its batch began. */
export const timeOf = (study: Pick<Wedge, "batchPeriodEffects">, { start }: Group, period: number): number =>
  study.batchPeriodEffects === "calendar" ? period : period - start;

/** The groups of one block have period effects that no others share. */
export const blockOf = ({ batchPeriodEffects = "batch" }: Pick<Wedge, "batchPeriodEffects">, group: Group): number =>
  batchPeriodEffects === "batch" ? group.batch : 0;

/** The measured cells that share each period effect. Without a study, each batch has its own. */
export function cellsByPeriod(groups: readonly Group[], study: Pick<Wedge, "batchPeriodEffects"> = {}): Cell[][] {
  const columns: Cell[][] = [];
  for (const group of groups) {
    for (const period of group.measured)
      (columns[blockOf(study, group) * group.row.length + timeOf(study, group, period)] ??= []).push([group, period]);
  }
  return columns.filter(Boolean);
}

/** Of those, the periods that have both treated and control cells. */
export const comparedPeriods = (periods: readonly Cell[][]): Cell[][] =>
  periods.filter((cells) => new Set(cells.map(([{ row }, period]) => row[period])).size > 1);

export const longestExposure = (groups: readonly Group[]): number =>
  Math.max(...groups.map(({ exposure }) => Math.max(...exposure)));

export const isCohort = ({ sampling }: Wedge): boolean => sampling !== "cross-sectional";

/** The share of a cluster's people that two periods have in common. */
export function overlap({ sampling, churn = 0, churnModel }: Wedge, lag: number): number {
  if (sampling === "cross-sectional") return 0;
  return churnModel === "geometric" ? (1 - churn) ** lag : 1 - churn;
}

/** The cluster, or one level of units within it. */
export interface Level {
  /** In a whole cluster. */
  readonly units: number;
  /** Its effects' share of the variance. */
  readonly share: number;
  readonly cac: number;
}

/** Top down. */
export function levelsOf(study: Wedge): Level[] {
  const { icc, cac, subclusterIcc = [], subclusterCac = cac } = study;
  const iccs = [icc, subclusterIcc].flat();
  const within = unitCounts(study).map((units, at) => ({
    units,
    share: iccs[at + 1] - iccs[at],
    cac: typeof subclusterCac === "number" ? subclusterCac : subclusterCac[at],
  }));
  return [{ units: 1, share: icc, cac }, ...within];
}

/** The correlation of two people who are as close as two can be: in one period, and one unit of the lowest level. */
export const closestIcc = ({ icc, subclusterIcc = [] }: Wedge): number => Math.max(...[icc, subclusterIcc].flat());

/** The share of a level's effect that two periods have in common. */
export const keptShare = ({ correlation }: Wedge, cac: number, lag: number): number =>
  lag === 0 ? 1 : correlation === "decay" ? cac ** lag : cac;

/** The correlation of two different people who share these levels. */
export const sharedCorrelation = (study: Wedge, levels: readonly Level[], lag: number): number =>
  sumOf(levels, ({ share, cac }) => share * keptShare(study, cac, lag));

/** The correlation of one person's outcomes in two periods. */
export const personCorrelation = (study: Wedge, lag: number): number =>
  sharedCorrelation(study, levelsOf(study), lag) + (1 - closestIcc(study)) * (study.iac ?? 0);

/** The variance of a cell's mean that is its people's own, times the number enrolled. */
export function personVariance(study: Wedge): number {
  const { r2Individual = 0, attrition, formula, clusterSize = 0 } = study;
  // The mixed model weights subclusters' means alike, however unequal losses have left them.
  const each = clusterSize / (unitCounts(study).find((count) => count > 1) ?? Infinity);
  const unweighted = formula === "gls" && each >= 2 ? 1 + Math.min(0.25, lossSpread(each, attrition)) : 1;
  return ((1 - closestIcc(study)) * (1 - r2Individual) * unweighted) / (1 - attrition);
}

/** What loss adds to the squared CV of a cell's size. Under 0.05 it costs less than half a point, and is left out. */
export function cellLossSpread({ attrition }: Wedge, size: number): number {
  const x = lossSpread(size, attrition);
  return x > 0.05 ? x : 0;
}

/**
 * The covariance of a cluster's measured cell means, for an outcome of variance 1. `spread` is the variance of its
 * effect on that scale. `between` and `within` multiply the clusters' and the people's parts, for unequal sizes.
 */
export function cellCovariance(study: Wedge, group: Group, spread: number, between = 1, within = 1): Float64Array {
  const { iac = 0, r2Cluster = 0, attrition } = study;
  const { measured, sizes, row } = group;
  const own = within * personVariance(study);
  const averaged = levelsOf(study).map((level) => ({ ...level, share: level.share / level.units }));
  const clusterPart = row.map((_, lag) => sharedCorrelation(study, averaged, lag) * (1 - r2Cluster));
  const personPart = row.map((_, lag) => (lag === 0 ? own : own * iac * overlap(study, lag) * (1 - attrition)));
  const covariance = new Float64Array(measured.length ** 2);
  measured.forEach((j, a) => {
    measured.forEach((k, b) => {
      const lag = Math.abs(j - k);
      covariance[a * measured.length + b] =
        between * (clusterPart[lag] + (row[j] && row[k] ? spread : 0)) +
        personPart[lag] / Math.sqrt(sizes[j] * sizes[k]);
    });
  });
  return covariance;
}

export const measurementCount = (groups: readonly Group[]): number =>
  sum(groups.map(({ count, measured, sizes }) => count * sum(measured.map((period) => sizes[period]))));

/** Each period adds those who were not in the last one measured. */
export function peopleCount(study: Wedge): number {
  const people = ({ measured, sizes }: Group): number =>
    sum(measured.map((period, k) => sizes[period] * (k === 0 ? 1 : 1 - overlap(study, period - measured[k - 1]))));
  return sum(groupsOf(study).map((group) => group.count * people(group)));
}
