import { ColumnStore } from "./column-store.ts";

/**
 * A model matrix X, copied once to where the kernels work, for a fit that multiplies by it many times. Every argument
 * with an entry for each row must come from `vector`; otherwise those are ordinary arrays.
 *
 * That memory is shared. The matrix and its vectors last only until the next is made, or arithmetic.ts is next called.
 */
export class StoredMatrix {
  private readonly store: ColumnStore;
  private readonly order: number;
  private readonly vectors: Float64Array[] = [];

  /** `vectors` is how many will be asked for. */
  constructor(columns: readonly Float64Array[], rows: number, vectors: number) {
    this.order = columns.length;
    // The store holds X, then a scratch column, then the vectors.
    this.store = new ColumnStore(rows, this.order + 1 + vectors);
    this.store.putAll(columns);
  }

  /** A new vector with an entry for each row: a copy of `values`, or else zeros. */
  vector(values?: Float64Array): Float64Array {
    const column = this.order + 1 + this.vectors.length;
    if (values) this.store.put(column, values);
    else this.store.fill(column, 0);
    const vector = this.store.view(column);
    this.vectors.push(vector);
    return vector;
  }

  /** Xβ */
  times(beta: Float64Array, into: Float64Array): void {
    const { store } = this;
    const total = this.columnOf(into);
    store.fill(total, 0);
    for (let j = 0; j < this.order; j++) store.addScaled(total, total, beta[j], j);
  }

  /** X′r */
  transposeTimes(r: Float64Array, into: Float64Array): void {
    const column = this.columnOf(r);
    for (let j = 0; j < this.order; j++) into[j] = this.store.dot(j, column);
  }

  /** The lower triangle of X′WX, where W has the weights on its diagonal. */
  crossProduct(weights: Float64Array | undefined, into: Float64Array): void {
    const { store, order } = this;
    const column = weights ? this.columnOf(weights) : 0;
    for (let j = 0; j < order; j++) {
      if (weights) store.multiply(order, j, column);
      for (let k = 0; k <= j; k++) into[j * order + k] = store.dot(weights ? order : j, k);
    }
  }

  /** The largest |a − b| of any row. */
  largestDifference(a: Float64Array, b: Float64Array): number {
    const { store, order } = this;
    store.addScaled(order, this.columnOf(a), -1, this.columnOf(b));
    return store.largest(order);
  }

  /** exp(scale × value) of each value, with the exponent held within ±690. */
  exponentials(values: Float64Array, scale: number, into: Float64Array): void {
    this.store.exp(this.columnOf(into), scale, this.columnOf(values));
  }

  /** 1/(1 + exp(−value)) of each value. */
  expits(values: Float64Array, into: Float64Array): void {
    this.store.expit(this.columnOf(into), this.columnOf(values));
  }

  private columnOf(vector: Float64Array): number {
    const { vectors } = this;
    for (let k = 0; k < vectors.length; k++) if (vectors[k] === vector) return this.order + 1 + k;
    throw new Error("The vector did not come from this matrix.");
  }
}
