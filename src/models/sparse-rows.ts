import type { ClusterCells } from "./cells.ts";

/** The entries of the cells' model matrix X that are not 0. With an effect for each period, a row has only a few. */
export class SparseRows {
  /** Each cell's first entry, and lastly the number of entries. */
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
  /** Each entry's cell. */
  private readonly cellOf: Int32Array;

  constructor(private readonly cells: ClusterCells) {
    this.starts = new Int32Array(cells.size.length + 1);
    this.columns = new Int32Array(cells.means.length);
    this.cellOf = new Int32Array(cells.means.length);
    this.values = new Float64Array(cells.means.length);
  }

  /** Reads the cells as they now stand. */
  read(): void {
    const { count, starts, means, order } = this.cells;
    let entry = 0;
    for (let cell = 0; cell < starts[count]; cell++) {
      for (let column = 0, at = cell * (order + 1); column < order; column++, at++) {
        if (means[at] === 0) continue;
        this.columns[entry] = column;
        this.cellOf[entry] = cell;
        this.values[entry++] = means[at];
      }
      this.starts[cell + 1] = entry;
    }
  }

  /** A cell's row times a vector. */
  times(cell: number, vector: ArrayLike<number>): number {
    const { starts, columns, values } = this;
    let total = 0;
    for (let entry = starts[cell]; entry < starts[cell + 1]; entry++) total += values[entry] * vector[columns[entry]];
    return total;
  }

  /** Adds a multiple of a cell's row to the vector at `offset`. */
  addRow(cell: number, multiple: number, into: Float64Array, offset = 0): void {
    const { starts, columns, values } = this;
    for (let entry = starts[cell]; entry < starts[cell + 1]; entry++)
      into[offset + columns[entry]] += multiple * values[entry];
  }

  /** Adds the lower triangle of X′PX to the matrix at `offset`, for `length` cells from `first` and their square P. */
  addProducts(first: number, length: number, weights: Float64Array, into: Float64Array, offset = 0): void {
    const { starts, columns, values, cellOf } = this;
    const { order } = this.cells;
    const [from, to] = [starts[first], starts[first + length]];
    for (let a = from; a < to; a++) {
      const column = columns[a];
      const row = offset + column * order;
      const weightRow = (cellOf[a] - first) * length - first;
      for (let b = from; b < to; b++) {
        if (columns[b] <= column) into[row + columns[b]] += values[a] * values[b] * weights[weightRow + cellOf[b]];
      }
    }
  }

  /** One cell's row, times a square matrix, times another's. */
  between(one: number, matrix: Float64Array, other: number): number {
    const { starts, columns, values } = this;
    const { order } = this.cells;
    let total = 0;
    for (let a = starts[one]; a < starts[one + 1]; a++) {
      for (let b = starts[other]; b < starts[other + 1]; b++)
        total += values[a] * values[b] * matrix[columns[a] * order + columns[b]];
    }
    return total;
  }

  /** Whether `length` cells from `one` have the same rows as those from `other`. */
  areAlike(one: number, other: number, length: number): boolean {
    const { starts, columns, values, cellOf } = this;
    const shift = starts[other] - starts[one];
    if (starts[other + length] - starts[one + length] !== shift) return false;
    for (let a = starts[one]; a < starts[one + length]; a++) {
      const b = a + shift;
      if (columns[a] !== columns[b] || values[a] !== values[b] || cellOf[b] - cellOf[a] !== other - one) return false;
    }
    return true;
  }
}
