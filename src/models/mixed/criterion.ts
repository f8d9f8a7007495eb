// The restricted likelihood of a linear mixed model, from cell summaries. Its cost does not depend on the cells' sizes.
import { factorCholesky, solveCholesky } from "../../numerics/cholesky.ts";
import { logDeterminant } from "../../numerics/triangular.ts";
import { addCrossProducts, whiten, type ClusterCells } from "../cells.ts";
import { CompoundProducts } from "./compound-products.ts";
import type { PersonEffects } from "./person-effects.ts";

/** Variances relative to the residual's. Two cells' effects have covariance `cluster` × `decay` to the power of their lag. */
export interface Components {
  cluster: number;
  cell: number;
  decay: number;
  person: number;
}

/** Neighbouring clusters whose cells have the same times and sizes, and so the same covariance. */
interface Run {
  readonly first: number;
  readonly members: number;
  /** Where a long run's products of means, summed over its clusters, start in `pooled`; otherwise −1. */
  readonly pooledAt: number;
}

export class MixedCriterion {
  /** After `evaluate`, the Cholesky factor of [X, y]′V⁻¹[X, y]. */
  readonly factor: Float64Array;
  rows = 0;
  /** The most cells, rows and lag of any cluster. */
  longest = 0;
  largest = 0;
  private people: PersonEffects | undefined;
  private runs: Run[] = [];
  private isCompound = false;
  private readonly compound: CompoundProducts;
  private logSizes = 0;
  private readonly within: Float64Array;
  private covariance = new Float64Array(0);
  private whitened = new Float64Array(0);
  private column = new Float64Array(0);
  private pooled = new Float64Array(0);
  private byLag = new Float64Array(1);

  constructor(private readonly cells: ClusterCells) {
    this.compound = new CompoundProducts(cells);
    this.factor = new Float64Array((cells.order + 1) ** 2);
    this.within = new Float64Array((cells.order + 1) ** 2);
  }

  /** Reads the cells as they now stand. */
  prepare(people: PersonEffects | undefined, hasDecay: boolean): void {
    const { count, starts, size, time, order, scatter } = this.cells;
    this.people = people;
    this.rows = this.longest = this.largest = this.logSizes = 0;
    let span = 0;
    let log = 0;
    for (let cluster = 0; cluster < count; cluster++) {
      let rows = 0;
      for (let cell = starts[cluster]; cell < starts[cluster + 1]; cell++) {
        if (cell === 0 || size[cell] !== size[cell - 1]) log = Math.log(size[cell]);
        this.logSizes += log;
        rows += size[cell];
      }
      this.rows += rows;
      this.largest = Math.max(this.largest, rows);
      this.longest = Math.max(this.longest, starts[cluster + 1] - starts[cluster]);
      span = Math.max(span, time[starts[cluster + 1] - 1] - time[starts[cluster]]);
    }
    if (this.byLag.length <= span) this.byLag = new Float64Array(span + 1);
    if (this.column.length < this.longest) {
      this.column = new Float64Array(this.longest);
      this.covariance = new Float64Array(this.longest ** 2);
      this.whitened = new Float64Array(this.longest * (order + 1));
    }
    this.sumScatter(scatter, this.within);
    this.isCompound = !people && !hasDecay;
    if (this.isCompound) {
      this.runs = [];
      this.compound.prepare();
    } else this.findRuns();
  }

  /** −2 times the restricted log likelihood, with the residual variance profiled out. Infinity if there is none. */
  evaluate(components: Components): number {
    const { factor, people, cells } = this;
    const width = cells.order + 1;
    this.setComponents(components);
    if (people) this.sumScatter(people.scatter, factor);
    else factor.set(this.within);
    let logs = people ? people.logDeterminant : this.logSizes;
    if (this.isCompound) logs += this.compound.addTo(factor, components.cluster, components.cell);

    for (const { first, members, pooledAt } of this.runs) {
      const length = cells.starts[first + 1] - cells.starts[first];
      if (!this.factorCovariance(first, components)) return Infinity;
      logs += members * logDeterminant(this.covariance, length);
      if (pooledAt >= 0) this.addPooled(pooledAt, length);
      else for (let cluster = first; cluster < first + members; cluster++) this.addMeans(cluster, factor);
    }
    if (!factorCholesky(factor, width)) return Infinity;
    const df = this.rows - cells.order;
    const residualVariance = factor[width * width - 1] ** 2 / df;
    return logs + logDeterminant(factor, width, cells.order) + df * (1 + Math.log(2 * Math.PI * residualVariance));
  }

  /** Writes one cluster's [X, y]′V⁻¹[X, y], for the components that were last evaluated. */
  clusterProducts(cluster: number, components: Components, into: Float64Array): void {
    const { scatter } = this.people ?? this.cells;
    for (let entry = 0; entry < into.length; entry++) into[entry] = scatter[cluster * into.length + entry];
    this.factorCovariance(cluster, components);
    this.addMeans(cluster, into);
  }

  private setComponents({ cluster, decay, person }: Components): void {
    const { byLag } = this;
    byLag[0] = cluster;
    for (let lag = 1; lag < byLag.length; lag++) byLag[lag] = byLag[lag - 1] * decay;
    this.people?.absorb(person);
  }

  private sumScatter(scatter: Float64Array, into: Float64Array): void {
    into.fill(0);
    for (let start = 0; start < this.cells.count * into.length; start += into.length) {
      for (let entry = 0; entry < into.length; entry++) into[entry] += scatter[start + entry];
    }
  }

  private factorCovariance(cluster: number, components: Components): boolean {
    const { covariance, byLag } = this;
    const { starts, time, size } = this.cells;
    const start = starts[cluster];
    const length = starts[cluster + 1] - start;
    const noise = this.people?.noise[cluster];
    for (let j = 0; j < length; j++) {
      for (let k = 0; k <= j; k++) {
        covariance[j * length + k] = byLag[time[start + j] - time[start + k]] + (noise ? noise[j * length + k] : 0);
      }
      covariance[j * length + j] += components.cell + (noise ? 0 : 1 / size[start + j]);
    }
    return factorCholesky(covariance, length);
  }

  private addMeans(cluster: number, into: Float64Array): void {
    const { starts, order } = this.cells;
    const length = starts[cluster + 1] - starts[cluster];
    whiten(this.covariance, (this.people ?? this.cells).means, starts[cluster], length, order + 1, this.whitened);
    addCrossProducts(this.whitened, length, order + 1, into);
  }

  private addPooled(start: number, length: number): void {
    const { factor, pooled, column } = this;
    const width = this.cells.order + 1;
    for (let j = 0, at = start; j < length; j++) {
      for (let k = 0; k < length; k++) column[k] = k === j ? 1 : 0;
      solveCholesky(this.covariance, length, column);
      for (let k = 0; k <= j; k++, at += factor.length) {
        for (let a = 0; a < width; a++) {
          for (let b = a * width; b <= a * width + a; b++) factor[b] += column[k] * pooled[at + b];
        }
      }
    }
  }

  private isLike(first: number, other: number): boolean {
    const { starts, size, time } = this.cells;
    const shift = starts[other] - starts[first];
    if (starts[other + 1] - starts[first + 1] !== shift) return false;
    for (let cell = starts[first]; cell < starts[first + 1]; cell++) {
      if (size[cell] !== size[cell + shift] || time[cell] !== time[cell + shift]) return false;
    }
    return true;
  }

  private findRuns(): void {
    const { count, starts, order } = this.cells;
    this.runs = [];
    let used = 0;
    for (let first = 0, members = 1; first < count; first += members, members = 1) {
      while (!this.people && first + members < count && this.isLike(first, first + members)) members++;
      const length = starts[first + 1] - starts[first];
      const room = ((length * (length + 1)) / 2) * (order + 1) ** 2;
      const isWorthPooling = members > 1 + length / 3 && used + room < 4e6;
      this.runs.push({ first, members, pooledAt: isWorthPooling ? used : -1 });
      if (isWorthPooling) used += room;
    }
    if (this.pooled.length < used) this.pooled = new Float64Array(used);
    this.pooled.fill(0, 0, used);
    for (const { first, members, pooledAt } of this.runs) {
      if (pooledAt >= 0) for (let cluster = first; cluster < first + members; cluster++) this.pool(cluster, pooledAt);
    }
  }

  /** For each pair of cells, adds what their entry of V⁻¹ multiplies in [X, y]′V⁻¹[X, y]. Most means are 0. */
  private pool(cluster: number, pooledAt: number): void {
    const { pooled } = this;
    const { starts, means, order } = this.cells;
    const width = order + 1;
    const start = starts[cluster];
    const length = starts[cluster + 1] - start;
    for (let j = 0; j < length; j++) {
      for (let a = 0; a < width; a++) {
        const value = means[(start + j) * width + a];
        if (value === 0) continue;
        for (let k = 0; k < length; k++) {
          const pair = j > k ? (j * (j + 1)) / 2 + k : (k * (k + 1)) / 2 + j;
          const at = pooledAt + (pair * width + a) * width;
          for (let b = 0; b <= a; b++) pooled[at + b] += value * means[(start + k) * width + b];
        }
      }
    }
  }
}
