// The F distribution, central and noncentral. With a denominator of Infinity it is χ² over its degrees of freedom.
import { betaCdf, chiSquareCdf, logGamma } from "./distributions.ts";
import { findPositiveRoot } from "./roots.ts";

/** P(χ²(top) / (χ²(bottom)/bottom) > x). */
function ratioTail(x: number, top: number, bottom: number): number {
  if (bottom > 1e7) return 1 - chiSquareCdf(x, top);
  return betaCdf(bottom / (bottom + x), bottom / 2, top / 2, x / (bottom + x));
}

export const fTail = (f: number, numerator: number, denominator: number): number =>
  ratioTail(f * numerator, numerator, denominator);

/** The value that F exceeds with the chance `alpha`. */
export const fCritical = (alpha: number, numerator: number, denominator: number): number =>
  findPositiveRoot((f) => alpha - fTail(f, numerator, denominator), 2);

/** A Poisson mixture of central tails, summed over 9 standard deviations either side of the Poisson's mean. */
export function noncentralFTail(f: number, numerator: number, denominator: number, noncentrality: number): number {
  const half = noncentrality / 2;
  // With so large a noncentrality the numerator hardly varies about its mean.
  if (half > 1e4 || half === 0) return ratioTail(f * numerator, numerator + noncentrality, denominator);
  const reach = 9 * Math.sqrt(half) + 12;
  let tail = 0;
  for (let j = Math.max(0, Math.floor(half - reach)); j <= half + reach; j++) {
    const weight = Math.exp(j * Math.log(half) - half - logGamma(j + 1));
    tail += weight * ratioTail(f * numerator, numerator + 2 * j, denominator);
  }
  return Math.min(1, tail);
}
