import { refuse } from "../../src/study/errors.ts";
import { formatNumber } from "../../src/study/format.ts";
import { ensured } from "../../src/study/validate.ts";
import { orderedCells } from "../shared/smart/cells.ts";
import { responseVariances } from "../shared/smart/plan.ts";
import type { ClusterSmart } from "./inputs.ts";

/** The variance between clusters in each cell that is left once the covariate and the response have had their share. */
export function clusterVariances(study: ClusterSmart): number[] {
  const available = ensured(study.icc) * (1 - (study.r2Cluster ?? 0));
  const gap = study.responseGap ?? 0;
  const spreads = responseVariances(study);
  const widest = Math.sqrt(available / Math.max(...spreads));
  if (Math.abs(gap) > widest * (1 + 1e-12)) {
    refuse(
      "responseGap",
      `\`responseGap\` is ${gap}, but must lie within ±${formatNumber(widest)}. Response belongs to the cluster, so a wider gap alone gives more than the stated \`icc\`.`,
    );
  }
  return spreads.map((spread) => Math.max(0, available - spread * gap ** 2));
}

/** In each cell, given the covariate and in raw units, such that every regime has the stated variance and ICC. */
export function cellSpreads(study: ClusterSmart): { variance: number; icc: number }[] {
  if (study.cells) return orderedCells(study).map(({ variance = 1, icc = 0 }) => ({ variance, icc }));
  const sd = study.sd ?? 1;
  return clusterVariances(study).map((between) => {
    const variance = between + 1 - ensured(study.icc);
    return { variance: sd * sd * variance, icc: between / variance };
  });
}

export const covariateSlope = (study: ClusterSmart): number =>
  study.covariateSlope ?? (study.sd ?? 1) * Math.sqrt(ensured(study.icc) * (study.r2Cluster ?? 0));
