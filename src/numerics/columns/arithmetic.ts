// Arithmetic on whole columns. A function that takes `into` writes its result there, and `into` may be one of its inputs.
import { ColumnStore } from "./column-store.ts";
import { StoredMatrix } from "./stored-matrix.ts";
import { zeros } from "./zeros.ts";

/** A matrix as its columns, which suits models that share columns or have few. */
export type Columns = readonly Float64Array[];

/** Below this many rows, a plain loop ends before the columns could be copied to a store. */
const fewRows = 64;

/** The sum of first × second, weighted if there are weights. */
export function innerProduct(first: Float64Array, second: Float64Array, weights?: Float64Array): number {
  if (first.length < fewRows) {
    let total = 0;
    if (weights) for (let row = 0; row < first.length; row++) total += weights[row] * first[row] * second[row];
    else for (let row = 0; row < first.length; row++) total += first[row] * second[row];
    return total;
  }
  const store = new ColumnStore(first.length, 3);
  const other = second === first ? 0 : 1;
  store.put(0, first);
  if (other === 1) store.put(1, second);
  if (!weights) return store.dot(0, other);
  store.put(2, weights);
  store.multiply(2, 0, 2);
  return store.dot(2, other);
}

/** The lower triangle of X′WX. */
export function crossProduct(x: Columns, weights: Float64Array | undefined, into: Float64Array): Float64Array {
  const matrix = new StoredMatrix(x, x[0].length, 1);
  matrix.crossProduct(weights && matrix.vector(weights), into);
  return into;
}

/** X′Wy. */
export function transposeTimes(
  x: Columns,
  y: Float64Array,
  weights: Float64Array | undefined,
  into: Float64Array,
): Float64Array {
  const store = new ColumnStore(y.length, 2);
  store.put(0, y);
  if (weights) {
    store.put(1, weights);
    store.multiply(0, 0, 1);
  }
  for (let j = 0; j < x.length; j++) {
    store.put(1, x[j]);
    into[j] = store.dot(0, 1);
  }
  return into;
}

/** Xβ plus a constant. The coefficients start at `offset`. */
export function combine(
  x: Columns,
  coefficients: ArrayLike<number>,
  offset = 0,
  into: Float64Array = zeros(x[0].length),
  constant = 0,
): Float64Array {
  if (into.length < fewRows) {
    for (let row = 0; row < into.length; row++) {
      let total = constant;
      for (let j = 0; j < x.length; j++) total += coefficients[offset + j] * x[j][row];
      into[row] = total;
    }
    return into;
  }
  const store = new ColumnStore(into.length, 2);
  store.fill(0, constant);
  for (let j = 0; j < x.length; j++) {
    store.put(1, x[j]);
    store.addScaled(0, 0, coefficients[offset + j], 1);
  }
  return store.take(0, into);
}

/** As `fill`, which V8 does slowly for any value but 0. */
export const filled = (into: Float64Array, value: number): Float64Array => combine([], [], 0, into, value);

export function times(
  first: Float64Array,
  second: Float64Array,
  into: Float64Array = zeros(first.length),
): Float64Array {
  if (into.length < fewRows) {
    for (let row = 0; row < into.length; row++) into[row] = first[row] * second[row];
    return into;
  }
  const store = new ColumnStore(into.length, 2);
  store.put(0, first);
  store.put(1, second);
  store.multiply(0, 0, 1);
  return store.take(0, into);
}

/** exp(scale × value) of each value, with the exponent held within ±690. */
export function exponentials(values: Float64Array, scale = 1, into: Float64Array = zeros(values.length)): Float64Array {
  const store = new ColumnStore(into.length, 1);
  store.put(0, values);
  store.exp(0, scale, 0);
  return store.take(0, into);
}

/** 1/(1 + exp(−value)) of each value. */
export function expits(values: Float64Array, into: Float64Array): Float64Array {
  const store = new ColumnStore(into.length, 1);
  store.put(0, values);
  store.expit(0, 0);
  return store.take(0, into);
}
