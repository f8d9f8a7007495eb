// A random intercept for each person, absorbed into the cells' summaries, so that the mixed model works on cells as usual.
import { copyOf, zeros } from "../../numerics/columns/zeros.ts";
import type { ClusterCells } from "../cells.ts";

/** The people of one cluster who have the same number of rows. */
interface Visitors {
  readonly visits: number;
  count: number;
  /** The summed outer products of each person's totals of [cell indicators, varying variables]: a lower triangle. */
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
  private readonly visitors: Visitors[][] = [];
  private readonly work: Float64Array;
  private readonly pivotRow: Float64Array;
  private absorbed = NaN;

  /** Only the last `varying` variables, the outcome among them, may differ within a cell. The others need no work. */
  constructor(
    private readonly cells: ClusterCells,
    private readonly varying: number,
  ) {
    const { count, starts, size, means, scatter } = cells;
    const width = cells.order + 1;
    const first = width - varying;
    let largest = 0;
    for (let cluster = 0; cluster < count; cluster++) {
      const length = starts[cluster + 1] - starts[cluster];
      const side = length + varying;
      const raw = zeros(side * side);
      for (let j = 0, cell = starts[cluster]; j < length; j++, cell++) {
        raw[j * side + j] = size[cell];
        for (let a = 0; a < varying; a++) {
          const total = (raw[(length + a) * side + j] = size[cell] * means[cell * width + first + a]);
          for (let b = 0; b <= a; b++) raw[(length + a) * side + length + b] += total * means[cell * width + first + b];
        }
      }
      for (let a = 0; a < varying; a++) {
        for (let b = 0; b <= a; b++)
          raw[(length + a) * side + length + b] += scatter[(cluster * width + first + a) * width + first + b];
      }
      this.raw.push(raw);
      this.noise.push(zeros(length * length));
      this.visitors.push([]);
      largest = Math.max(largest, side);
    }
    this.means = copyOf(means);
    this.scatter = zeros(scatter.length);
    this.work = zeros(largest * largest);
    this.pivotRow = zeros(largest);
  }

  /** Whether anyone has two rows, without which a person's variance cannot be told from the residual's. */
  get hasRepeats(): boolean {
    return this.visitors.some((groups) => groups.some(({ visits }) => visits > 1));
  }

  /** `totals` starts with the person's rows in each of the cluster's cells, then has their sum of each varying variable. */
  add(cluster: number, visits: number, totals: Float64Array): void {
    const side = Math.sqrt(this.raw[cluster].length);
    let group = this.visitors[cluster].find((each) => each.visits === visits);
    if (!group) this.visitors[cluster].push((group = { visits, count: 0, products: zeros(side * side) }));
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
    const { work, means, scatter, varying } = this;
    const { count, starts, order } = this.cells;
    const width = order + 1;
    const first = width - varying;
    for (let cluster = 0; cluster < count; cluster++) {
      const length = starts[cluster + 1] - starts[cluster];
      const side = length + varying;
      work.set(this.raw[cluster]);
      for (const { visits, count: people, products } of this.visitors[cluster]) {
        const share = variance / (1 + visits * variance);
        for (let entry = 0; entry < products.length; entry++) work[entry] -= share * products[entry];
        this.logDeterminant += people * Math.log1p(visits * variance);
      }
      for (let pivot = 0; pivot < length; pivot++) this.logDeterminant += Math.log(this.sweep(pivot, side));
      const noise = this.noise[cluster];
      for (let j = 0; j < length; j++) {
        for (let k = 0; k <= j; k++) noise[j * length + k] = -work[j * side + k];
        for (let a = 0; a < varying; a++)
          means[(starts[cluster] + j) * width + first + a] = work[(length + a) * side + j];
      }
      for (let a = 0; a < varying; a++) {
        for (let b = 0; b <= a; b++)
          scatter[(cluster * width + first + a) * width + first + b] = work[(length + a) * side + length + b];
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
