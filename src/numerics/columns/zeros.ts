// A typed array with a buffer of its own costs about a microsecond to make, and a view of a shared one a tenth of that.

const slabCells = 2 ** 14;
let slab = new ArrayBuffer(0);
let used = slabCells;

/** Where some cells start in the slab, in bytes. −1 for a column that is long, or short enough to live in its own object. */
function reserve(cells: number): number {
  if (cells <= 8 || cells > slabCells / 8) return -1;
  if (used + cells > slabCells) [slab, used] = [new ArrayBuffer(8 * slabCells), 0];
  used += cells;
  return 8 * (used - cells);
}

/** A new column of zeros, for use within a fit. It may share its buffer, but never its cells, with others. */
export function zeros(length: number): Float64Array {
  const start = reserve(length);
  return start < 0 ? new Float64Array(length) : new Float64Array(slab, start, length);
}

/** As `zeros`, for positions and counts. */
export function wholeZeros(length: number): Int32Array {
  const start = reserve((length + 1) >> 1);
  return start < 0 ? new Int32Array(length) : new Int32Array(slab, start, length);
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
