import { floats, integers, type Labels, type Sample } from "./sample.ts";

/** A sample's rows by group and arm. Reuses its buffers between samples. */
export class Partition {
  count = 0;
  private rows: Int32Array = new Int32Array(0);
  /** By cell: twice the group, plus the arm. */
  private starts: Int32Array = new Int32Array(0);
  private sizes: Float64Array = new Float64Array(0);

  /** Without labels, everyone is in group 0. */
  split({ size, arms, weights }: Sample, labels?: Labels): void {
    const cells = 2 * (this.count = labels?.count ?? 1);
    const index = labels?.index;
    const rows = (this.rows = integers(this.rows, size));
    const starts = (this.starts = integers(this.starts, cells + 2).fill(0));
    const sizes = (this.sizes = floats(this.sizes, cells).fill(0));
    for (let row = 0; row < size; row++) {
      const cell = (index ? 2 * index[row] : 0) + (arms[row] | 0);
      starts[cell + 2]++;
      sizes[cell] += weights[row];
    }
    for (let cell = 2; cell <= cells; cell++) starts[cell] += starts[cell - 1];
    // Filling a cell moves the entry after it from the cell's start to its end.
    for (let row = 0; row < size; row++) rows[starts[(index ? 2 * index[row] : 0) + (arms[row] | 0) + 1]++] = row;
  }

  /** `arm` is 1 for treated and 0 for control. */
  rowsOf(group: number, arm: number): Int32Array {
    return this.rows.subarray(this.starts[2 * group + arm], this.starts[2 * group + arm + 1]);
  }

  bothArms(group: number): Int32Array {
    return this.rows.subarray(this.starts[2 * group], this.starts[2 * group + 2]);
  }

  /** In participants, not rows. */
  sizeOf(group: number, arm: number): number {
    return this.sizes[2 * group + arm];
  }

  hasBothArms(group: number): boolean {
    return this.sizes[2 * group] > 0 && this.sizes[2 * group + 1] > 0;
  }
}
