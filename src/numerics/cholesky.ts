// Square matrices are Float64Arrays in row order. Nothing here allocates, so all of it may run inside a replicate.

/** A pivot below this share of its diagonal entry marks a column that the others determine. */
const singularShare = 1e-11;

/**
 * Overwrites the lower triangle of a symmetric matrix with L, where LL′ is the matrix. Reads only that triangle.
 * Returns false if the matrix is not positive definite.
 */
export function factorCholesky(matrix: Float64Array, order: number): boolean {
  for (let row = 0; row < order; row++) {
    const rowStart = row * order;
    for (let column = 0; column <= row; column++) {
      const columnStart = column * order;
      const entry = matrix[rowStart + column];
      let rest = entry;
      for (let k = 0; k < column; k++) rest -= matrix[rowStart + k] * matrix[columnStart + k];
      if (column < row) matrix[rowStart + column] = rest / matrix[columnStart + column];
      else if (rest > singularShare * entry && rest > 0) matrix[rowStart + row] = Math.sqrt(rest);
      else return false;
    }
  }
  return true;
}

/** Overwrites the vector that starts at `offset` with the solution x of LL′x = vector. */
export function solveCholesky(factor: Float64Array, order: number, vector: Float64Array, offset = 0): void {
  for (let row = 0; row < order; row++) {
    let rest = vector[offset + row];
    for (let k = 0; k < row; k++) rest -= factor[row * order + k] * vector[offset + k];
    vector[offset + row] = rest / factor[row * order + row];
  }
  for (let row = order - 1; row >= 0; row--) {
    let rest = vector[offset + row];
    for (let k = row + 1; k < order; k++) rest -= factor[k * order + row] * vector[offset + k];
    vector[offset + row] = rest / factor[row * order + row];
  }
}

/** Fills `inverse`, both of its triangles, for the matrix that has this factor. */
export function fillInverse(factor: Float64Array, order: number, inverse: Float64Array): void {
  // From the last column back, since L′ times the inverse is L⁻¹, which is 0 above its diagonal.
  for (let k = order - 1; k >= 0; k--) {
    const start = k * order;
    const scale = 1 / factor[start + k];
    for (let j = k + 1; j < order; j++) inverse[start + j] = 0;
    for (let i = k + 1; i < order; i++) {
      const ratio = factor[i * order + k] * scale;
      if (ratio === 0) continue;
      for (let j = k + 1; j < order; j++) inverse[start + j] -= ratio * inverse[i * order + j];
    }
    let own = scale;
    for (let j = k + 1; j < order; j++) own -= factor[j * order + k] * (inverse[j * order + k] = inverse[start + j]);
    inverse[start + k] = own * scale;
  }
}

/** The dot product of `vector` with the stretch of `values` that starts at `offset`. */
export function dot(vector: ArrayLike<number>, values: ArrayLike<number>, offset = 0): number {
  let total = 0;
  for (let index = 0; index < vector.length; index++) total += vector[index] * values[offset + index];
  return total;
}
