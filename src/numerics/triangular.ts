// Forward and back substitution, for a lower triangular factor L in row order. Nothing here allocates.

/** Overwrites a vector with L⁻¹ times it. Its entries start at `offset` and lie `stride` apart. */
export function solveLower(factor: Float64Array, order: number, vector: Float64Array, offset = 0, stride = 1): void {
  for (let row = 0; row < order; row++) {
    let rest = vector[offset + row * stride];
    for (let k = 0; k < row; k++) rest -= factor[row * order + k] * vector[offset + k * stride];
    vector[offset + row * stride] = rest / factor[row * order + row];
  }
}

/** Overwrites the vector that starts at `offset` with L⁻ᵀ times it. */
export function solveUpper(factor: Float64Array, order: number, vector: Float64Array, offset = 0): void {
  for (let row = order - 1; row >= 0; row--) {
    let rest = vector[offset + row];
    for (let k = row + 1; k < order; k++) rest -= factor[k * order + row] * vector[offset + k];
    vector[offset + row] = rest / factor[row * order + row];
  }
}

/** The log determinant of LL′, or of its leading `count` rows and columns. */
export function logDeterminant(factor: Float64Array, order: number, count = order): number {
  // Logs are slow, so one is taken only when the product nears the end of a double's range.
  let total = 0;
  let product = 1;
  for (let k = 0; k < count; k++) {
    product *= factor[k * order + k];
    if (product > 1e-100 && product < 1e100) continue;
    total += Math.log(product);
    product = 1;
  }
  return 2 * (total + Math.log(product));
}
