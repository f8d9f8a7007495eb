import { structures } from "../../src/estimators/smart/structure.ts";
import { refuse } from "../../src/study/errors.ts";
import { formatNumber } from "../../src/study/format.ts";
import { ensured } from "../../src/study/validate.ts";
import { orderedCells, type CellOutcome } from "../shared/smart/cells.ts";
import { effectByCell } from "../shared/smart/placement.ts";
import { responseRateOf, responseVariances } from "../shared/smart/plan.ts";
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

/** Each cell's outcome given the covariate, in raw units, such that every regime has the stated mean, variance and ICC. */
export function cellOutcomes(study: ClusterSmart): CellOutcome[] {
  if (study.cells) return orderedCells(study.smartType, study.cells);
  const sd = study.sd ?? 1;
  const placed = effectByCell(study);
  const between = clusterVariances(study);
  return structures[study.smartType].cells.map(({ a1, response, a2 }, cell) => {
    const variance = between[cell] + 1 - ensured(study.icc);
    const mean = placed[cell] + sd * (study.responseGap ?? 0) * (response - responseRateOf(study, a1));
    return { a1, response, ...(a2 && { a2 }), mean, variance: sd * sd * variance, icc: between[cell] / variance };
  });
}

export const covariateSlope = (study: ClusterSmart): number =>
  study.covariateSlope ?? (study.sd ?? 1) * Math.sqrt(ensured(study.icc) * (study.r2Cluster ?? 0));
