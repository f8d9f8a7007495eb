// Exponential times joined by a nested Gumbel copula: closer within a cluster's period than between its periods.
import type { Wedge } from "../../../calculators/stepped-wedge/inputs.ts";
import type { Stream } from "../../../src/random/stream.ts";
import type { CellMeans, OutcomeModel } from "./outcomes.ts";

/** The log of a positive stable variate, whose Laplace transform is exp(−s to the power of `index`). */
function logStable(stream: Stream, index: number): number {
  if (index > 1 - 1e-12) return 0;
  const angle = Math.PI * (1 - stream.uniform());
  const [own, whole, rest] = [index, 1, 1 - index].map((share) => Math.log(Math.sin(share * angle)));
  return own - whole / index + ((1 - index) / index) * (rest - Math.log(stream.exponential()));
}

/** The means are hazards. A time is (E/V) to the power of 1 − τ, over the hazard, where V is its cell's frailty. */
export function survival({ kendallTau = 0, cac }: Wedge, { means, switched }: CellMeans): OutcomeModel {
  const [within, between] = [1 - kendallTau, 1 - cac * kendallTau];
  const scales = new Float64Array(means.length);
  return {
    means,
    switched,
    traits: 0,
    drawTraits: () => undefined,
    startCluster(stream) {
      const shared = between * logStable(stream, between);
      for (let j = 0; j < scales.length; j++)
        scales[j] = Math.exp(-shared - within * logStable(stream, within / between));
    },
    measure: (stream, cell, _, __, hasSwitched) =>
      (scales[cell] * stream.exponential() ** within) / (hasSwitched ? switched : means)[cell],
    shortfall: 0,
  };
}
