export interface Eigen {
  /** Largest first. */
  readonly values: Float64Array;
  /** In row order: row k is the unit eigenvector of `values[k]`. */
  readonly vectors: Float64Array;
}

/** Turns the pairs (values[first + k × stride], values[second + k × stride]) through an angle. */
function rotate(
  values: Float64Array,
  first: number,
  second: number,
  stride: number,
  count: number,
  tangent: number,
): void {
  const cosine = 1 / Math.sqrt(1 + tangent * tangent);
  const sine = tangent * cosine;
  for (let offset = 0; offset < count * stride; offset += stride) {
    const a = values[first + offset];
    const b = values[second + offset];
    values[first + offset] = cosine * a - sine * b;
    values[second + offset] = sine * a + cosine * b;
  }
}

/** The eigenvalues and eigenvectors of a symmetric matrix in row order, by Jacobi's rotations. */
export function symmetricEigen(matrix: ArrayLike<number>, order: number): Eigen {
  const work = Float64Array.from(matrix);
  const basis = new Float64Array(order * order);
  for (let k = 0; k < order; k++) basis[k * order + k] = 1;
  const negligible = 1e-18 * work.reduce((largest, entry) => Math.max(largest, Math.abs(entry)), 0);

  for (let sweep = 0, isDiagonal = false; sweep < 60 && !isDiagonal; sweep++) {
    isDiagonal = true;
    for (let p = 0; p < order; p++) {
      for (let q = p + 1; q < order; q++) {
        const entry = work[p * order + q];
        if (!(Math.abs(entry) > negligible)) continue;
        isDiagonal = false;
        const ratio = (work[q * order + q] - work[p * order + p]) / (2 * entry);
        const tangent = (ratio < 0 ? -1 : 1) / (Math.abs(ratio) + Math.sqrt(ratio * ratio + 1));
        rotate(work, p, q, order, order, tangent);
        rotate(work, p * order, q * order, 1, order, tangent);
        rotate(basis, p * order, q * order, 1, order, tangent);
        work[p * order + q] = work[q * order + p] = 0;
      }
    }
  }

  const diagonal = (k: number): number => work[k * order + k];
  const ranked = Array.from({ length: order }, (_, k) => k).sort((a, b) => diagonal(b) - diagonal(a));
  const vectors = new Float64Array(order * order);
  ranked.forEach((k, rank) => vectors.set(basis.subarray(k * order, (k + 1) * order), rank * order));
  return { values: Float64Array.from(ranked, diagonal), vectors };
}
