// A typed array with a buffer of its own costs about a microsecond to make, and a view of a shared one a tenth of that.

const slabCells = 2 ** 14;
let slab = new ArrayBuffer(0);
let used = slabCells;

/** A new column of zeros, for use within a fit. It may share its buffer, but never its cells, with others. */
export function zeros(length: number): Float64Array {
  // Up to 8 cells live inside the array's own object.
  if (length <= 8 || length > slabCells / 8) return new Float64Array(length);
  if (used + length > slabCells) [slab, used] = [new ArrayBuffer(8 * slabCells), 0];
  used += length;
  return new Float64Array(slab, 8 * (used - length), length);
}

export function copyOf(values: ArrayLike<number>): Float64Array {
  const copy = zeros(values.length);
  copy.set(values);
  return copy;
}

/** Gives a new column of zeros. */
export type Blank = (length: number) => Float64Array;

/** Lends the same columns to one fit after another, which keeps them in the processor's cache. */
export class ColumnPool {
  private readonly columns: Float64Array[] = [];
  private lent = 0;

  readonly blank: Blank = (length) => {
    const kept = this.columns.at(this.lent);
    return (this.columns[this.lent++] = kept?.length === length ? kept.fill(0) : new Float64Array(length));
  };

  /** Takes back every column. Nothing that holds one may be used again. */
  recall(): void {
    this.lent = 0;
  }
}
