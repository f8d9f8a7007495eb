// The extended scores of quadratic inference functions with an exchangeable basis, and their weighting matrices.
import type { Gee } from "../../models/gee/gee.ts";

/** A mean over clusters of matrices, and the mean of their squared norms. */
class MatrixMean {
  readonly mean: Float64Array;
  squares = 0;

  constructor(area: number) {
    this.mean = new Float64Array(area);
  }

  clear(): void {
    this.mean.fill(0);
    this.squares = 0;
  }

  add(entry: number, value: number, share: number): void {
    this.mean[entry] += share * value;
    this.squares += share * value * value;
  }

  /** The squared error of the mean. */
  spread(count: number): number {
    return this.mean.reduce((rest, value) => rest - value * value, this.squares) / count;
  }
}

/** Means over clusters at the GEE's current coefficients. Its correlation stays as it was fitted. */
export class QifMoments {
  readonly score: Float64Array;
  /** 2p × p. */
  readonly derivative: Float64Array;
  readonly empirical: MatrixMean;
  readonly modelBased: MatrixMean;
  readonly sizePooled: MatrixMean;
  private readonly sizeProducts: Float64Array;
  private readonly sizeSquares: Float64Array;
  /** For one cluster: the sums of (z, e) and of their products, its score, and the sum of its extended columns. */
  private readonly sums: Float64Array;
  private readonly products: Float64Array;
  private readonly own: Float64Array;
  private readonly totals: Float64Array;

  constructor(
    private readonly gee: Gee,
    private readonly isGeeClass: boolean,
  ) {
    const p = gee.cells.order;
    const area = 4 * p * p;
    [this.score, this.own, this.totals] = [0, 1, 2].map(() => new Float64Array(2 * p));
    [this.empirical, this.modelBased, this.sizePooled] = [0, 1, 2].map(() => new MatrixMean(area));
    [this.sizeProducts, this.sizeSquares] = [0, 1].map(() => new Float64Array(area));
    this.derivative = new Float64Array(2 * p * p);
    this.sums = new Float64Array(p + 1);
    this.products = new Float64Array(p * (p + 1));
  }

  /** `without` is a cluster to leave out. */
  update(scale: number, without = -1): void {
    const { sizePooled, sizeProducts, sizeSquares } = this;
    for (const values of [this.score, this.derivative, sizeProducts, sizeSquares]) values.fill(0);
    for (const matrices of [this.empirical, this.modelBased, sizePooled]) matrices.clear();
    const { count } = this.gee.cells;
    const share = 1 / (without < 0 ? count : count - 1);
    for (let cluster = 0; cluster < count; cluster++)
      if (cluster !== without) this.addCluster(this.sumCluster(cluster), scale, share);
    sizePooled.mean.forEach((unsized, entry) => {
      sizePooled.squares += unsized * unsized * sizeSquares[entry];
      sizePooled.mean[entry] = unsized * sizeProducts[entry];
    });
  }

  private sumCluster(cluster: number): number {
    const { sums, products } = this;
    const { standardised } = this.gee;
    const { starts, size, order: p } = this.gee.cells;
    let rows = 0;
    sums.fill(0);
    products.fill(0);
    for (let cell = starts[cluster], at = cell * (p + 1); cell < starts[cluster + 1]; cell++, at += p + 1) {
      rows += size[cell];
      for (let k = 0; k <= p; k++) {
        const weighted = size[cell] * standardised[at + k];
        sums[k] += weighted;
        for (let j = 0; j < p; j++) products[j * (p + 1) + k] += weighted * standardised[at + j];
      }
    }
    return rows;
  }

  private addCluster(n: number, scale: number, share: number): void {
    const { sums, products, own, totals } = this;
    const { order: p } = this.gee.cells;
    const alpha = this.gee.working.icc;
    const divisor = (1 - alpha) * (1 + (n - 1) * alpha);
    // The second half's factor of −α is the same in every cluster, so it cancels; left in, α = 0 would erase that half.
    const [first, second] = this.isGeeClass ? [(1 + (n - 2) * alpha) / divisor, 1 / divisor] : [1, 1];
    for (let j = 0; j < p; j++) {
      for (let k = 0; k <= p; k++) {
        const upper = first * products[j * (p + 1) + k];
        const lower = n === 1 ? 0 : second * (sums[j] * sums[k] - products[j * (p + 1) + k]);
        if (k === p) [own[j], own[p + j]] = [upper, lower];
        else {
          this.derivative[j * p + k] += share * upper;
          this.derivative[(p + j) * p + k] += share * lower;
        }
      }
      totals[j] = sums[j];
      totals[p + j] = (n - 1) * sums[j];
    }
    for (let a = 0, entry = 0; a < 2 * p; a++) {
      this.score[a] += share * own[a];
      for (let b = 0; b < 2 * p; b++, entry++) {
        const [j, k, halves] = [a % p, b % p, Number(a >= p) + Number(b >= p)];
        const [inner, outer] = [products[j * (p + 1) + k], sums[j] * sums[k]];
        const ofRows = halves === 0 ? inner : halves === 1 ? outer - inner : (n - 2) * outer + inner;
        const sizes = n * n * (halves > 0 ? n - 1 : 1) * (halves > 1 ? n - 1 : 1);
        this.empirical.add(entry, own[a] * own[b], share);
        this.modelBased.add(entry, scale * ((1 - alpha) * ofRows + alpha * totals[a] * totals[b]), share);
        if (sizes > 0) this.sizePooled.mean[entry] += (share * own[a] * own[b]) / sizes;
        this.sizeProducts[entry] += share * sizes;
        this.sizeSquares[entry] += share * sizes * sizes;
      }
    }
  }
}
