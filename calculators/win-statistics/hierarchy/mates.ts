// How alike cluster mates' scores are, at any latent ICC ρ. Their covariance is a power series in ρ with no constant.
// Its first term comes from each score's loadings on the normals; the small rest is measured on generated mates.
import { dot } from "../../../src/numerics/cholesky.ts";
import { findRoot } from "../../../src/numerics/roots.ts";
import { Stream } from "../../../src/random/stream.ts";
import { refuse } from "../../../src/study/errors.ts";
import { formatNumber } from "../../../src/study/format.ts";
import { remembering } from "../../core/memory.ts";
import type { ArmSpreads, Clustering } from "../outcome.ts";
import { Block, blockPeople, scoreNames } from "./block.ts";
import { Covariances, spreadsFrom, type Covariance } from "./covariances.ts";
import type { Hierarchy } from "./population.ts";
import { superSample, type SuperSample } from "./super-sample.ts";

const measuredAt = [0.5, 0.8, 0.95, 1];
const blocks = 16;

function scoreResiduals(block: Block, loadings: SuperSample["loadings"]): void {
  block.compareArms();
  block.scoreRest(false);
  for (const name of scoreNames) {
    const [loading, scores] = [loadings[name], block.scores[name]];
    if (name === "treatedOwn") continue;
    for (let at = 0; at < blockPeople; at++) scores[at] -= dot(loading, block.normals, at * loading.length);
  }
}

export const matesOf = remembering(
  (hierarchy: Hierarchy): { spreadsAt(latentIcc: number): ArmSpreads; iccAt(latentIcc: number): number } => {
    const { loadings, nullVariance } = superSample(hierarchy);
    const [first, second] = [new Block(hierarchy), new Block(hierarchy)];
    const rests = measuredAt.map(() => new Covariances());
    for (let block = 0; block < blocks; block++) {
      const stream = new Stream(0, block, "m");
      first.draw(stream);
      scoreResiduals(first, loadings);
      measuredAt.forEach((latentIcc, node) => {
        second.draw(stream, first, latentIcc);
        scoreResiduals(second, loadings);
        rests[node].add(first, second);
      });
    }

    const covarianceAt =
      (latentIcc: number): Covariance =>
      (a, b) => {
        const above = Math.max(
          1,
          measuredAt.findIndex((node) => node >= latentIcc),
        );
        const along = Math.max(0, (latentIcc - measuredAt[above - 1]) / (measuredAt[above] - measuredAt[above - 1]));
        const [low, high] = [above - 1, above].map((node) => rests[node].of(a, b) / measuredAt[node] ** 2);
        return latentIcc * dot(loadings[a], loadings[b]) + latentIcc ** 2 * (low + along * (high - low));
      };
    return {
      spreadsAt: (latentIcc) => spreadsFrom(covarianceAt(latentIcc)),
      iccAt: (latentIcc) =>
        Math.max(0, Math.min(latentIcc, covarianceAt(latentIcc)("controlOwn", "controlOwn") / nullVariance || 0)),
    };
  },
);

/** Both ICCs, from whichever is given. */
export function hierarchyClustering(hierarchy: Hierarchy, { icc = 0, latentIcc }: Partial<Clustering>): Clustering {
  if ((latentIcc ?? icc) === 0) return { icc: 0, latentIcc: 0 };
  const mates = matesOf(hierarchy);
  if (latentIcc !== undefined) return { icc: mates.iccAt(latentIcc), latentIcc };
  if (icc >= mates.iccAt(1)) {
    const most = formatNumber(mates.iccAt(1), 2);
    refuse(
      "icc",
      `\`icc\` is ${icc}, but must be below about ${most} for these endpoints, since cluster mates share neither follow-up nor event times.`,
    );
  }
  return { icc, latentIcc: findRoot((candidate) => mates.iccAt(candidate) - icc, 0, 1, 1e-10) };
}
