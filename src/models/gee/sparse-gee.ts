// The same equations where each cluster meets few of many coefficients, as in a staircase or in batches. Nothing of
// the coefficients' order is formed for a cluster: its leverage is worked out among its own cells. With C = A⁻¹, the
// residuals corrected for leverage are V(V − DCD′)⁻¹e.
import { dot, factorCholesky, fillInverse, solveCholesky } from "../../numerics/cholesky.ts";
import { FitError } from "../../study/errors.ts";
import type { ClusterCells } from "../cells.ts";
import type { Family } from "../glm/families.ts";
import type { Link } from "../glm/links.ts";
import { singularModel } from "../linear/normal-equations.ts";
import { SparseRows } from "../sparse-rows.ts";
import { Gee, notPositive } from "./gee.ts";
import { soleUnit } from "./sandwich.ts";

/** V and its inverse, for all the clusters whose cells have these sizes and lags. */
interface Pattern {
  readonly cluster: number;
  readonly covariance: Float64Array;
  readonly precision: Float64Array;
}

export type SparseVariance = "model" | "robust" | "md" | "kc-product";

export class SparseGee extends Gee {
  private readonly rows: SparseRows;
  /** By cell: what its row of X is multiplied by to give D. */
  private readonly slopes: Float64Array;
  private readonly residuals: Float64Array;
  /** By cell: (V − DCD′)⁻¹e. */
  private readonly deleted: Float64Array;
  private readonly information: Float64Array;
  private readonly inverse: Float64Array;
  private work = new Float64Array(0);
  private patterns: Pattern[] = [];
  private patternOf: Pattern[] = [];
  /** By cluster: the number from it on that have the same D and V. It is 0 for all but the first of them. */
  private readonly copies: Int32Array;

  constructor(cells: ClusterCells, family: Pick<Family, "variance">, link: Link) {
    super(cells, family, link);
    this.rows = new SparseRows(cells);
    [this.slopes, this.residuals, this.deleted] = [0, 1, 2].map(() => new Float64Array(cells.size.length));
    [this.information, this.inverse] = [0, 1].map(() => new Float64Array(cells.order ** 2));
    this.copies = new Int32Array(cells.starts.length);
  }

  override fit(estimateWorking?: (gee: Gee) => void, tolerance?: number): void {
    this.rows.read();
    this.findPatterns();
    super.fit(estimateWorking, tolerance);
  }

  override correctedResiduals(): Float64Array {
    const { corrected, deleted } = this;
    const { count, starts } = this.cells;
    this.deleteEachCluster("leverage-adjusted");
    for (let cluster = 0; cluster < count; cluster++) {
      const [first, end, { covariance }] = [starts[cluster], starts[cluster + 1], this.patternOf[cluster]];
      for (let j = first, at = 0; j < end; j++) {
        let total = 0;
        for (let k = first; k < end; k++) total += covariance[at++] * deleted[k];
        corrected[j] = total;
      }
    }
    return corrected;
  }

  /** Of a contrast c. A cluster's plain influence is c′CD′V⁻¹e, and Mancl and DeRouen's is c′CD′(V − DCD′)⁻¹e. */
  variance(kind: SparseVariance, contrast: Float64Array): number {
    const { rows, slopes, deleted } = this;
    const { count, starts, order } = this.cells;
    const direction = contrast.slice();
    solveCholesky(this.information, order, direction);
    if (kind === "model") return dot(direction, contrast);
    if (kind !== "robust") this.deleteEachCluster(kind);
    let total = 0;
    for (let cluster = 0; cluster < count; cluster++) {
      let [plain, corrected] = [0, 0];
      for (let cell = starts[cluster]; cell < starts[cluster + 1]; cell++) {
        const along = slopes[cell] * rows.times(cell, direction);
        plain += along * this.weightedResidual(cluster, cell);
        corrected += along * deleted[cell];
      }
      total += kind === "robust" ? plain * plain : corrected * (kind === "md" ? corrected : plain);
    }
    return total;
  }

  protected override standardise(start?: number): boolean {
    const { link, rows, slopes, residuals, standardised } = this;
    const { count, starts, means, order } = this.cells;
    const offset = start === undefined ? 0 : link.link(start);
    for (let cell = 0, at = order; cell < starts[count]; cell++, at += order + 1) {
      const mean = start ?? link.mean(rows.times(cell, this.coefficients));
      const variance = (this.variances[cell] = this.family.variance(mean));
      if (!(variance > 1e-12 && variance < Infinity)) return false;
      const scale = 1 / Math.sqrt(variance);
      slopes[cell] = link.slope(mean) * scale;
      standardised[at] = residuals[cell] = (means[at] - mean) * scale + slopes[cell] * offset;
    }
    return true;
  }

  protected override findStep(): void {
    const { rows, slopes, step, information, work, copies } = this;
    const { count, starts, order } = this.cells;
    for (const { cluster, covariance, precision } of this.patterns) {
      const length = starts[cluster + 1] - starts[cluster];
      this.fillCovariance(cluster, covariance);
      for (let j = 0; j < length; j++) {
        for (let k = 0; k <= j; k++) work[j * length + k] = covariance[k * length + j] = covariance[j * length + k];
      }
      if (!factorCholesky(work, length)) throw notPositive();
      fillInverse(work, length, precision);
    }
    step.fill(0);
    information.fill(0);
    for (let cluster = 0; cluster < count; cluster++) {
      const [first, end, { precision }] = [starts[cluster], starts[cluster + 1], this.patternOf[cluster]];
      for (let j = first; j < end; j++) rows.addRow(j, slopes[j] * this.weightedResidual(cluster, j), step);
      if (copies[cluster] === 0) continue;
      for (let j = first, at = 0; j < end; j++) {
        const scale = copies[cluster] * slopes[j];
        for (let k = first; k < end; k++, at++) work[at] = scale * slopes[k] * precision[at];
      }
      rows.addProducts(first, end - first, work, information);
    }
    if (!factorCholesky(information, order)) throw new FitError(singularModel);
    solveCholesky(information, order, step);
  }

  /** A cell's entry of V⁻¹e. */
  private weightedResidual(cluster: number, cell: number): number {
    const { residuals } = this;
    const { precision } = this.patternOf[cluster];
    const first = this.cells.starts[cluster];
    const end = this.cells.starts[cluster + 1];
    let total = 0;
    for (let k = first, at = (cell - first) * (end - first); k < end; k++) total += precision[at++] * residuals[k];
    return total;
  }

  /** Fills `deleted`. `name` is what the user calls the correction. */
  private deleteEachCluster(name: string): void {
    const { rows, slopes, inverse, work, deleted } = this;
    const { count, starts, order } = this.cells;
    fillInverse(this.information, order, inverse);
    deleted.set(this.residuals);
    for (let cluster = 0; cluster < count; cluster++) {
      const first = starts[cluster];
      const length = starts[cluster + 1] - first;
      if (this.copies[cluster] > 0) {
        const { covariance } = this.patternOf[cluster];
        for (let j = 0; j < length; j++) {
          for (let k = 0; k <= j; k++) {
            const fitted = slopes[first + j] * slopes[first + k] * rows.between(first + j, inverse, first + k);
            work[j * length + k] = covariance[j * length + k] - fitted;
          }
        }
        let isRegular = factorCholesky(work, length);
        // The subtraction can leave only rounding error on the diagonal.
        for (let at = 0; at < length * length; at += length + 1) isRegular &&= work[at] ** 2 > 1e-10 * covariance[at];
        if (!isRegular) throw soleUnit(name);
      }
      solveCholesky(work, length, deleted, first);
    }
  }

  private findPatterns(): void {
    const { count, starts, size, time } = this.cells;
    const isLike = (cluster: number, other: number): boolean => {
      const [first, shift] = [starts[cluster], starts[other] - starts[cluster]];
      if (starts[other + 1] - starts[cluster + 1] !== shift) return false;
      for (let cell = first; cell < starts[cluster + 1]; cell++) {
        if (size[cell] !== size[cell + shift]) return false;
        if (time[cell] - time[first] !== time[cell + shift] - time[first + shift]) return false;
      }
      return true;
    };
    [this.patterns, this.patternOf] = [[], []];
    this.copies.fill(0);
    for (let cluster = 0, leader = 0; cluster < count; cluster++) {
      const length = starts[cluster + 1] - starts[cluster];
      if (this.work.length < length * length) this.work = new Float64Array(length * length);
      // Unequal clusters each have their own pattern, so only the latest are looked through.
      let pattern = this.patterns.slice(-20).find((known) => isLike(known.cluster, cluster));
      if (!pattern) {
        pattern = { cluster, covariance: new Float64Array(length ** 2), precision: new Float64Array(length ** 2) };
        this.patterns.push(pattern);
      }
      this.patternOf.push(pattern);
      if (pattern !== this.patternOf[leader] || !this.rows.areAlike(starts[leader], starts[cluster], length))
        leader = cluster;
      this.copies[leader]++;
    }
  }
}
