// What is left of a cluster when people are lost. Loss makes small clusters unequal, and empties some.
import { sumOf } from "../../src/numerics/sums.ts";
import { emptyChance, sizeDistribution, type ClusterSizes } from "../../src/trial/size-distribution.ts";
import { mostUncertainStudies, remembering } from "../core/memory.ts";

export interface AnalysedSizes {
  /** s: the chance that a cluster gives any data. */
  readonly kept: number;
  /** Among those that do. */
  readonly mean: number;
  readonly cv: number;
}

/** x: what loss adds to the squared CV of the sizes (Taljaard, Donner and Klar, 2007). */
export const lossSpread = (size: number, attrition: number): number => attrition / (size * (1 - attrition));

/** Up to this x the effect is too small to matter, and the usual formulas stand. */
export const negligibleSpread = 0.01;

const emptied = remembering(
  ([sizes, attrition]: readonly [ClusterSizes, number]) => emptyChance(sizes, attrition),
  mostUncertainStudies,
);

export function analysedSizes(sizes: ClusterSizes, attrition: number): AnalysedSizes {
  const { mean, cv } = sizes;
  const x = lossSpread(mean, attrition);
  if (!(x > negligibleSpread)) return { kept: 1, mean: mean * (1 - attrition), cv };
  const kept = Math.max(1e-12, 1 - emptied([sizes, attrition]));
  return { kept, mean: (mean * (1 - attrition)) / kept, cv: Math.sqrt(Math.max(0, (1 + cv * cv + x) * kept - 1)) };
}

/** E[1/n; n > 0] for a binomial n, and the chance that n is above 0. */
export function inverseMoment(size: number, attrition: number): readonly [inverse: number, kept: number] {
  const expected = size * (1 - attrition);
  if (attrition === 0 || expected > 50 || !Number.isInteger(size)) return [(1 + attrition / expected) / expected, 1];
  let [chance, inverse] = [attrition ** size, 0];
  for (let left = 1; left <= size; left++) {
    chance *= (((size - left + 1) / left) * (1 - attrition)) / attrition;
    inverse += chance / left;
  }
  return attrition ** size > 1e-250 ? [inverse, 1 - attrition ** size] : [(1 + attrition / expected) / expected, 1];
}

/** For an analysis of plain cluster means, which feels the harmonic mean of the sizes and not their spread. */
export const harmonicSizes = remembering(([sizes, attrition]: readonly [ClusterSizes, number]): AnalysedSizes => {
  if (sizes.mean < 1) return analysedSizes(sizes, attrition);
  const terms = sizeDistribution(sizes).map(([size, chance]) => inverseMoment(size, attrition).map((x) => chance * x));
  const [inverse, kept] = [0, 1].map((part) => sumOf(terms, (term) => term[part]));
  return { kept: kept > 1 - 1e-12 ? 1 : kept, mean: kept / inverse, cv: 0 };
}, mostUncertainStudies);
