// Liang and Zeger's moment estimates of the scale and an exchangeable correlation, from Pearson residuals.
import type { Gee } from "./gee.ts";

/** `spent` is the number of coefficients that the denominators allow for. */
export function pearsonMoments(gee: Gee, spent: number): { scale: number; icc: number } {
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
  const scale = ofRows / (rows - spent);
  if (!(pairs > 2 * spent && scale > 0)) return { scale, icc: 0 };
  const icc = (ofClusters - ofRows) / (scale * (pairs - 2 * spent));
  return { scale, icc: Math.min(0.99, Math.max(-0.99 / (largest - 1), icc)) };
}

/** What `Gee.fit` takes to estimate its working covariance. */
export const exchangeable =
  (spent: number, isNonNegative: boolean) =>
  (gee: Gee): void => {
    const { working } = gee;
    const icc = Math.max(isNonNegative ? 0 : -1, pearsonMoments(gee, spent).icc);
    // Near its lower bound the correlation and the coefficients can chase each other, so a slow fit takes shorter steps.
    working.icc = working.between = working.icc + (icc - working.icc) * (gee.iterations > 20 ? 0.3 : 1);
    working.within = 1 - working.icc;
  };
