// A random intercept for each person, folded into the cells' summaries so that the mixed model need not know of it.
import type { ClusterCells } from "./cells.ts";

/** The people of one cluster who have the same number of rows. */
interface Visitors {
  count: number;
  /** The summed outer products of each person's totals of [cell indicators, variables]: a lower triangle. */
  readonly products: Float64Array;
}

export class PersonEffects {
  /** As in `ClusterCells`, but estimated by generalised least squares at the last variance absorbed. */
  readonly means: Float64Array;
  readonly scatter: Float64Array;
  /** For each cluster, the covariance of those means apart from the cells' own effects: a lower triangle. */
  readonly noise: Float64Array[] = [];
  /** What the people and the cells' sizes add to the log determinant of the rows' covariance. */
  logDeterminant = 0;
  private readonly raw: Float64Array[] = [];
  private readonly visitors: Map<number, Visitors>[] = [];
  private readonly work: Float64Array;
  private readonly pivotRow: Float64Array;
  private absorbed = NaN;

  constructor(private readonly cells: ClusterCells) {
    const { count, starts, size, means, scatter } = cells;
    const width = cells.order + 1;
    let largest = 0;
    for (let cluster = 0; cluster < count; cluster++) {
      const length = starts[cluster + 1] - starts[cluster];
      const side = length + width;
      const raw = new Float64Array(side * side);
      for (let j = 0, cell = starts[cluster]; j < length; j++, cell++) {
        raw[j * side + j] = size[cell];
        for (let a = 0; a < width; a++) {
          const total = (raw[(length + a) * side + j] = size[cell] * means[cell * width + a]);
          for (let b = 0; b <= a; b++) raw[(length + a) * side + length + b] += total * means[cell * width + b];
        }
      }
      for (let a = 0; a < width; a++) {
        for (let b = 0; b <= a; b++)
          raw[(length + a) * side + length + b] += scatter[(cluster * width + a) * width + b];
      }
      this.raw.push(raw);
      this.noise.push(new Float64Array(length * length));
      this.visitors.push(new Map());
      largest = Math.max(largest, side);
    }
    this.means = new Float64Array(means.length);
    this.scatter = new Float64Array(scatter.length);
    this.work = new Float64Array(largest * largest);
    this.pivotRow = new Float64Array(largest);
  }

  /** Whether anyone has two rows, without which a person's variance cannot be told from the residual's. */
  get hasRepeats(): boolean {
    return this.visitors.some((groups) => [...groups.keys()].some((visits) => visits > 1));
  }

  /** `totals` starts with the person's rows in each of the cluster's cells, then has their sum of each variable. */
  add(cluster: number, visits: number, totals: Float64Array): void {
    const side = Math.sqrt(this.raw[cluster].length);
    let group = this.visitors[cluster].get(visits);
    if (!group) this.visitors[cluster].set(visits, (group = { count: 0, products: new Float64Array(side * side) }));
    group.count++;
    for (let a = 0; a < side; a++) {
      if (totals[a] !== 0) for (let b = 0; b <= a; b++) group.products[a * side + b] += totals[a] * totals[b];
    }
  }

  /** Fills the summaries for a person variance, relative to the residual's. */
  absorb(variance: number): void {
    if (variance === this.absorbed) return;
    this.absorbed = variance;
    this.logDeterminant = 0;
    const { work, means, scatter } = this;
    const { count, starts, order } = this.cells;
    const width = order + 1;
    for (let cluster = 0; cluster < count; cluster++) {
      const length = starts[cluster + 1] - starts[cluster];
      const side = length + width;
      work.set(this.raw[cluster]);
      for (const [visits, { count: people, products }] of this.visitors[cluster]) {
        const share = variance / (1 + visits * variance);
        for (let entry = 0; entry < products.length; entry++) work[entry] -= share * products[entry];
        this.logDeterminant += people * Math.log1p(visits * variance);
      }
      for (let pivot = 0; pivot < length; pivot++) this.logDeterminant += Math.log(this.sweep(pivot, side));
      const noise = this.noise[cluster];
      for (let j = 0; j < length; j++) {
        for (let k = 0; k <= j; k++) noise[j * length + k] = -work[j * side + k];
        for (let a = 0; a < width; a++) means[(starts[cluster] + j) * width + a] = work[(length + a) * side + j];
      }
      for (let a = 0; a < width; a++) {
        for (let b = 0; b <= a; b++)
          scatter[(cluster * width + a) * width + b] = work[(length + a) * side + length + b];
      }
    }
  }

  /** The symmetric sweep operator on the lower triangle of `work`. It gives the pivot. */
  private sweep(pivot: number, side: number): number {
    const { work, pivotRow } = this;
    for (let a = 0; a < side; a++) pivotRow[a] = work[a < pivot ? pivot * side + a : a * side + pivot];
    const value = pivotRow[pivot];
    for (let a = 0; a < side; a++) {
      const ratio = pivotRow[a] / value;
      for (let b = 0; b <= a; b++) work[a * side + b] -= ratio * pivotRow[b];
    }
    for (let a = 0; a < side; a++) work[a < pivot ? pivot * side + a : a * side + pivot] = pivotRow[a] / value;
    work[pivot * side + pivot] = -1 / value;
    return value;
  }
}
