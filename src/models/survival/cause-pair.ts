/** A symmetric matrix over the two causes: the first's entry, the second's, and the one between them. */
export type CausePair = Float64Array;

/** Of one centre's two effects. The variances are each cause's own, and then the shared one. */
export const covarianceOf = (variances: Float64Array): CausePair =>
  Float64Array.of(variances[0] + variances[2], variances[1] + variances[2], -variances[2]);

export function inverseOf(pair: CausePair): CausePair {
  const determinant = pair[0] * pair[1] - pair[2] * pair[2];
  return Float64Array.of(pair[1] / determinant, pair[0] / determinant, -pair[2] / determinant);
}

/** Adds factor × BAB to a sum. */
export function addSandwich(sum: CausePair, factor: number, outer: CausePair, inner: CausePair): void {
  const first = outer[0];
  const second = outer[1];
  const both = outer[2];
  sum[0] += factor * (first * first * inner[0] + 2 * first * both * inner[2] + both * both * inner[1]);
  sum[1] += factor * (both * both * inner[0] + 2 * both * second * inner[2] + second * second * inner[1]);
  sum[2] += factor * (both * (first * inner[0] + second * inner[1]) + (first * second + both * both) * inner[2]);
}
