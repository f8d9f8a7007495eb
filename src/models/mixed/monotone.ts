// The variance of a contrast of visits when nobody who leaves returns. Both the formula and the fit of an MMRM use it.

/** One visit's part. The covariance of the visits is LDL′, and the contrast has the weights c. */
export interface VisitPart {
  /** (c′L)ⱼ² Dⱼ. */
  readonly h: number;
  /** The variance of the treatment's coefficient at this visit, for a unit error. */
  readonly v: number;
  /** The visit's residual degrees of freedom. */
  readonly nu: number;
}

/** `known` is the variance if the covariance were known, and `excess` is what estimating it adds. */
export function monotoneVariance(parts: readonly VisitPart[]): { known: number; excess: number; df: number } {
  let [known, excess, spread, earlierV, earlierWV] = [0, 0, 0, 0, 0];
  parts.forEach(({ h, v, nu }, earlier) => {
    const w = h * v;
    known += w;
    excess += (h * (earlier * v - earlierV)) / nu;
    spread += (w * w + 2 * h * earlierWV) / nu;
    earlierV += v;
    earlierWV += w * v;
  });
  return { known, excess, df: (known * known) / spread };
}
