/** Fills its array with Lz, for a Cholesky factor L and independent draws z. */
export function drawCorrelated(into: Float64Array, factor: Float64Array, draw: () => number): void {
  const count = into.length;
  for (let j = 0; j < count; j++) into[j] = draw();
  for (let j = count - 1; j >= 0; j--) {
    let total = 0;
    for (let k = 0; k <= j; k++) total += factor[j * count + k] * into[k];
    into[j] = total;
  }
}
