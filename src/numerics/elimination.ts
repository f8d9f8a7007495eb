/**
 * Gaussian elimination of the first `count` columns of a symmetric matrix, in its lower triangle. What is left below
 * and to the right of them is their Schur complement. A column that is empty, or that earlier ones span, is passed
 * over and gets a pivot of 0. `floors` is room to work in.
 */
export function eliminate(
  matrix: Float64Array,
  order: number,
  count: number,
  floors: Float64Array = new Float64Array(count),
): void {
  for (let k = 0; k < count; k++) floors[k] = 1e-10 * matrix[k * order + k];
  for (let k = 0; k < count; k++) {
    const pivot = matrix[k * order + k];
    if (!(pivot > floors[k] && pivot > 0)) {
      matrix[k * order + k] = 0;
      continue;
    }
    for (let row = k + 1; row < order; row++) {
      const ratio = matrix[row * order + k] / pivot;
      if (ratio === 0) continue;
      for (let column = k + 1; column <= row; column++)
        matrix[row * order + column] -= ratio * matrix[column * order + k];
    }
  }
}
