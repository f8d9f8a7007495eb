// The looks that several designs share: after a share of the units, or of the people in every cluster.
import type { Study } from "../../../../src/study/results.ts";
import { unitKeyOf } from "../adding.ts";
import { pipelineOf } from "../recruitment.ts";
import type { LookAt } from "./keys.ts";

/** A whole total would be rounded to whole arms, and a look's size is not rounded. */
const unrounded = (size: number): number => (Number.isInteger(size) ? size * (1 + 1e-12) : size);

/** `wholes` are as a cut takes them. Strata enter whole, one after another. */
export function afterUnits(study: Study, share = 1, wholes?: readonly number[]): LookAt {
  const [key, pipeline] = [unitKeyOf(study), pipelineOf(study)];
  const time = pipeline && pipeline.recruitment.dateOf(share) + pipeline.delay;
  const enrolled = pipeline && time !== undefined ? Math.max(share, pipeline.recruitment.shareBy(time)) : share;
  const strata = typeof study.strata === "number" ? { strata: Math.max(1, share * study.strata) } : {};
  return {
    study: share === 1 ? study : { ...study, [key]: unrounded(share * Number(study[key])), ...strata },
    cut: { by: "units", share, wholes },
    information: share,
    enrolled,
    analysed: share,
    clusters: key === "clusters" ? enrolled * Number(study.clusters) : undefined,
    time,
  };
}

export function withinClusters(study: Study, share = 1): LookAt {
  const key = study.subclusterSize === undefined ? "clusterSize" : "subclusterSize";
  const range = study.clusterSizeRange as readonly number[] | undefined;
  const sizes = range
    ? { clusterSizeRange: range.map((size) => Math.max(1, Math.round(share * size))) }
    : { [key]: share * Number(study[key]) };
  return {
    study: { ...study, ...sizes },
    cut: { by: "people", share },
    enrolled: share,
    analysed: share,
    clusters: Number(study.clusters),
  };
}
