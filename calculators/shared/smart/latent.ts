// A binary outcome at several visits, as a normal series that is cut at each visit's risk. The series is the sum of a
// cluster's part and a person's, whose covariances are solved for so that the outcomes have the stated correlations.
import { quickBivariateNormalCdf } from "../../../src/numerics/bivariate-normal.ts";
import { normalQuantile } from "../../../src/numerics/distributions.ts";
import { symmetricEigen } from "../../../src/numerics/eigen.ts";
import { findRoot } from "../../../src/numerics/roots.ts";
import { sumOf } from "../../../src/numerics/sums.ts";
import { refuse } from "../../../src/study/errors.ts";
import { formatNumber, formatShare } from "../../../src/study/format.ts";
import { remembering } from "../../core/memory.ts";
import { iacOf, lagOf, type SmartTrial } from "./study.ts";
import { bernoulliVariance } from "./variance.ts";

/** The covariances of a series over visits, each as a square matrix by rows. */
export interface SeriesParts {
  readonly cluster: readonly number[];
  readonly person: readonly number[];
}

/** The most that two yes-or-no outcomes with these risks can be correlated. */
function mostCorrelation(p: number, q: number): number {
  const [low, high] = [Math.min(p, q), Math.max(p, q)];
  return Math.sqrt((low * (1 - high)) / (high * (1 - low)));
}

/** The correlation of two normals which, cut at these risks, give outcomes with that one. */
export function latentCorrelation(p: number, q: number, correlation: number): number {
  if (correlation === 0 || correlation >= 1) return correlation;
  const [x, y] = [normalQuantile(p), normalQuantile(q)];
  const both = p * q + correlation * Math.sqrt(bernoulliVariance(p) * bernoulliVariance(q));
  return findRoot((latent) => quickBivariateNormalCdf(x, y, latent) - both, 0, 1, 1e-9);
}

/** Of the outcome itself, for a variance of 1. */
export function statedParts(study: SmartTrial, visits: number): SeriesParts {
  const { icc = 0, cac = 0 } = study;
  const lags = Array.from({ length: visits ** 2 }, (_, at) => lagOf(study, Math.floor(at / visits), at % visits));
  return { cluster: lags.map((lag) => icc * cac ** lag), person: lags.map((lag) => (1 - icc) * iacOf(study) ** lag) };
}

const solved = remembering(
  ({ risks, stated }: { risks: readonly number[]; stated: SeriesParts }): SeriesParts | string => {
    const visits = risks.length;
    const [cluster, person] = [stated.cluster.map(() => 0), stated.person.map(() => 0)];
    for (let s = 0; s < visits; s++) {
      for (let t = 0; t <= s; t++) {
        const [p, q, at, mirrored] = [risks[s], risks[t], s * visits + t, t * visits + s];
        const within = s === t ? 1 : stated.cluster[at] + stated.person[at];
        if (s !== t && within >= mostCorrelation(p, q))
          return `one person's outcomes with risks of ${formatShare(q)} and ${formatShare(p)} can be correlated by at most ${formatNumber(mostCorrelation(p, q))}, and not ${formatNumber(within)}`;
        cluster[at] = cluster[mirrored] = latentCorrelation(p, q, stated.cluster[at]);
        person[at] = person[mirrored] = latentCorrelation(p, q, within) - cluster[at];
      }
    }
    const isPossible = [cluster, person].every((part) => symmetricEigen(part, visits).values[visits - 1] >= -0.01);
    return isPossible
      ? { cluster, person }
      : "no series of outcomes with these risks has all of the stated correlations";
  },
  64,
);

/** For an arm with these risks by visit. Refuses correlations that the risks cannot have. */
export function latentParts(study: SmartTrial, risks: readonly number[]): SeriesParts {
  const parts = solved({ risks, stated: statedParts(study, risks.length) });
  if (typeof parts !== "string") return parts;
  const key = study.baselineCorrelation === undefined ? "iac" : "baselineCorrelation";
  const lower = study.cac === undefined ? "it" : "it or `cac`";
  return refuse(
    key,
    `\`${key}\` is ${iacOf(study)}, but ${parts}. Lower ${lower}. If hardly anyone has the outcome at baseline, plan for one measurement instead.`,
  );
}

/** The symmetric root of a covariance, with any slightly negative eigenvalue taken as 0. */
export function rootOf(covariance: readonly number[]): Float64Array {
  const order = Math.sqrt(covariance.length);
  const { values, vectors } = symmetricEigen(covariance, order);
  const sds = Array.from(values, (value) => Math.sqrt(Math.max(0, value)));
  return Float64Array.from(covariance, (_, at) =>
    sumOf(
      sds,
      (sd, axis) => sd * vectors[axis * order + Math.floor(at / order)] * vectors[axis * order + (at % order)],
    ),
  );
}
