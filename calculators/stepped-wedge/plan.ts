// A study as groups of like clusters, and the covariance of their cell means.
import { sum } from "../../src/numerics/sums.ts";
import { ensured } from "../../src/study/validate.ts";
import { lossSpread } from "../shared/analysed-sizes.ts";
import type { Wedge } from "./inputs.ts";
import { exposureTimes, layoutOf, measuredPeriods, type LayoutRow } from "./layout.ts";

/** A whole sequence, or one cluster of a known size. */
export interface Group {
  readonly sequence: number;
  readonly count: number;
  /** Its sequence's row, less any cell of size 0. */
  readonly row: LayoutRow;
  readonly measured: readonly number[];
  /** By period. */
  readonly exposure: readonly number[];
  /** By period, before attrition. */
  readonly sizes: readonly number[];
}

export const clusterCount = (study: Wedge): number =>
  study.clustersPerSequence ? sum(study.clustersPerSequence) : ensured(study.clusters);

export function groupsOf(study: Wedge): Group[] {
  const layout = layoutOf(study);
  const counts = study.clustersPerSequence ?? layout.map(() => clusterCount(study) / layout.length);
  const group = (sequence: number, count: number, size: number | readonly number[]): Group => {
    const sizes = typeof size === "number" ? layout[sequence].map(() => size) : size;
    const row = layout[sequence].map((entry, period) => (sizes[period] > 0 ? entry : null));
    return { sequence, count, row, measured: measuredPeriods(row), exposure: exposureTimes(row), sizes };
  };
  const { clusterSizes } = study;
  if (!clusterSizes) return counts.map((count, sequence) => group(sequence, count, ensured(study.clusterSize)));
  return counts
    .flatMap((count, sequence) => new Array<number>(count).fill(sequence))
    .map((sequence, cluster) => group(sequence, 1, clusterSizes[cluster]));
}

export const longestExposure = (groups: readonly Group[]): number =>
  Math.max(...groups.map(({ exposure }) => Math.max(...exposure)));

export const isCohort = ({ sampling }: Wedge): boolean => sampling !== "cross-sectional";

/** The share of a cluster's people that two periods have in common. */
export function overlap({ sampling, churn = 0, churnModel }: Wedge, lag: number): number {
  if (sampling === "cross-sectional") return 0;
  return churnModel === "geometric" ? (1 - churn) ** lag : 1 - churn;
}

/** The correlation of two different people of one cluster. */
export const clusterCorrelation = ({ icc, cac, correlation }: Wedge, lag: number): number =>
  icc * (lag === 0 ? 1 : correlation === "decay" ? cac ** lag : cac);

/** The correlation of one person's outcomes in two periods. */
export const personCorrelation = (study: Wedge, lag: number): number =>
  clusterCorrelation(study, lag) + (1 - study.icc) * (study.iac ?? 0);

/** The variance of a cell's mean that is its people's own, times the number enrolled. */
export const personVariance = ({ icc, r2Individual = 0, attrition }: Wedge): number =>
  ((1 - icc) * (1 - r2Individual)) / (1 - attrition);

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
  const clusterPart = row.map((_, lag) => clusterCorrelation(study, lag) * (1 - r2Cluster));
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
