import { firstFreeCell, workspaceFor } from "./kernels.ts";
import type { Kernels } from "./plain-kernels.ts";

/**
 * Numbered scratch columns, on which arithmetic is several times as fast as a loop. Fitters do not use it: they call
 * arithmetic.ts or stored-matrix.ts. All stores share one memory, so a store is good only until the next is made.
 *
 * Columns are padded with zeros, which `fill`, `exp` and `expit` overwrite. A sum over rows must therefore involve at
 * least one column that was put in.
 */
export class ColumnStore {
  private readonly cells: Float64Array;
  private readonly buffer: ArrayBufferLike;
  private readonly kernels: Kernels;
  private readonly stride: number;

  constructor(
    private readonly rows: number,
    columns: number,
  ) {
    this.stride = (Math.max(rows, 1) + 7) & ~7;
    const workspace = workspaceFor(firstFreeCell + columns * this.stride);
    this.cells = workspace.cells;
    this.buffer = workspace.buffer;
    this.kernels = workspace.kernels;
  }

  put(column: number, values: Float64Array): void {
    const { cells, rows, stride } = this;
    const start = this.startOf(column);
    cells.set(values.length > rows ? values.subarray(0, rows) : values, start);
    for (let row = rows; row < stride; row++) cells[start + row] = 0;
  }

  /** As the columns from 0 on. */
  putAll(columns: readonly Float64Array[]): void {
    for (let column = 0; column < columns.length; column++) this.put(column, columns[column]);
  }

  take(column: number, into: Float64Array): Float64Array {
    into.set(this.view(column));
    return into;
  }

  /** A column's own cells, without the padding. */
  view(column: number): Float64Array {
    return new Float64Array(this.buffer, this.addressOf(column), this.rows);
  }

  fill(column: number, value: number): void {
    this.kernels.fill(this.addressOf(column), value, 8 * this.stride);
  }

  dot(a: number, b: number): number {
    return this.kernels.dot(this.addressOf(a), this.addressOf(b), 8 * this.stride);
  }

  /** The largest absolute value. */
  largest(a: number): number {
    return this.kernels.largest(this.addressOf(a), 8 * this.stride);
  }

  /** into = a × b */
  multiply(into: number, a: number, b: number): void {
    this.kernels.multiply(this.addressOf(into), this.addressOf(a), this.addressOf(b), 8 * this.stride);
  }

  /** into = a + scale × b */
  addScaled(into: number, a: number, scale: number, b: number): void {
    this.kernels.addScaled(this.addressOf(into), this.addressOf(a), scale, this.addressOf(b), 8 * this.stride);
  }

  /** into = exp(scale × a), with the exponent held within ±690. */
  exp(into: number, scale: number, a: number): void {
    this.kernels.exponential(this.addressOf(into), scale, this.addressOf(a), 0, 8 * this.stride);
  }

  /** into = 1/(1 + exp(−a)) */
  expit(into: number, a: number): void {
    this.kernels.exponential(this.addressOf(into), -1, this.addressOf(a), 1, 8 * this.stride);
  }

  private startOf(column: number): number {
    return firstFreeCell + column * this.stride;
  }

  private addressOf(column: number): number {
    return 8 * this.startOf(column);
  }
}
