// Liang and Zeger's moment estimates of the scale and an exchangeable correlation, from Pearson residuals.
// With N rows, M pairs of rows in the same cluster and p coefficients, φ = Σ r²/(N − p) and α = Σ rⱼrₖ/(φ(M − p)).
import type { Gee } from "./gee.ts";

/** `lostDf` is the p of the denominators. */
export function pearsonMoments(gee: Gee, lostDf: number): { scale: number; icc: number } {
  const { standardised, variances } = gee;
  const { count, starts, size, squares, order } = gee.cells;
  let [rows, pairs, largest, ofRows, ofClusters] = [0, 0, 0, 0, 0];
  for (let cluster = 0; cluster < count; cluster++) {
    let [members, total] = [0, 0];
    for (let cell = starts[cluster]; cell < starts[cluster + 1]; cell++) {
      const residual = standardised[cell * (order + 1) + order];
      members += size[cell];
      total += size[cell] * residual;
      ofRows += size[cell] * residual * residual + squares[cell] / variances[cell];
    }
    rows += members;
    pairs += members * (members - 1);
    largest = Math.max(largest, members);
    ofClusters += total * total;
  }
  const scale = ofRows / (rows - lostDf);
  if (!(pairs > 2 * lostDf && scale > 0)) return { scale, icc: 0 };
  const icc = (ofClusters - ofRows) / (scale * (pairs - 2 * lostDf));
  return { scale, icc: Math.min(0.99, Math.max(-0.99 / (largest - 1), icc)) };
}

/** What `Gee.fit` takes to estimate its working covariance. */
export const exchangeable =
  (lostDf: number, isNonNegative: boolean) =>
  (gee: Gee): void => {
    const { working } = gee;
    const icc = Math.max(isNonNegative ? 0 : -1, pearsonMoments(gee, lostDf).icc);
    // Near its lower bound the correlation and the coefficients can oscillate, so a slow fit is damped.
    working.icc = working.between = working.icc + (icc - working.icc) * (gee.iterations > 20 ? 0.3 : 1);
    working.within = 1 - working.icc;
  };
