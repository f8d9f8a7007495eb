import { FitError } from "../../study/errors.ts";
import { ensured } from "../../study/validate.ts";
import { floats, type Sample } from "./pairs/sample.ts";

/** Sums of one score over the clusters of a trial that randomised whole clusters. Empty clusters are left out. */
export class ClusterScores {
  count = 0;
  treatedCount = 0;
  arms: Float64Array = new Float64Array(0);
  sizes: Float64Array = new Float64Array(0);
  sums: Float64Array = new Float64Array(0);
  squares: Float64Array = new Float64Array(0);

  /** `scores` is by row. */
  gather(sample: Sample, scores: Float64Array): void {
    const { index, count } = ensured(sample.clusters);
    const arms = (this.arms = floats(this.arms, count));
    const sizes = (this.sizes = floats(this.sizes, count).fill(0));
    const sums = (this.sums = floats(this.sums, count).fill(0));
    const squares = (this.squares = floats(this.squares, count).fill(0));
    for (let row = 0; row < sample.size; row++) {
      const cluster = index[row];
      const weight = sample.weights[row];
      if (sizes[cluster] > 0 && arms[cluster] !== sample.arms[row]) {
        throw new FitError(
          'A cluster holds both arms, but this analysis needs each `cluster` in one arm. Use the method "cluster-door".',
        );
      }
      arms[cluster] = sample.arms[row];
      sizes[cluster] += weight;
      sums[cluster] += weight * scores[row];
      squares[cluster] += weight * scores[row] * scores[row];
    }
    this.count = this.treatedCount = 0;
    for (let cluster = 0; cluster < count; cluster++) {
      if (sizes[cluster] === 0) continue;
      this.treatedCount += arms[this.count] = arms[cluster];
      sizes[this.count] = sizes[cluster];
      sums[this.count] = sums[cluster];
      squares[this.count++] = squares[cluster];
    }
    if (Math.min(this.treatedCount, this.count - this.treatedCount) < 2) {
      throw new FitError("An arm has fewer than 2 clusters, which is too few to estimate the variance between them.");
    }
  }

  /** The squared standard error of the mean of one arm's sums. */
  meanVariance(arm: number): number {
    const count = arm === 1 ? this.treatedCount : this.count - this.treatedCount;
    let total = 0;
    let squares = 0;
    for (let at = 0; at < this.count; at++) if (this.arms[at] === arm) total += this.sums[at];
    for (let at = 0; at < this.count; at++) if (this.arms[at] === arm) squares += (this.sums[at] - total / count) ** 2;
    return squares / (count - 1) / count;
  }

  /** For scores with a mean of 0. Undefined if they do not vary, or if no cluster holds two participants. */
  icc(): number | undefined {
    let [products, paired, squares, everyone] = [0, 0, 0, 0];
    for (let at = 0; at < this.count; at++) {
      const size = this.sizes[at];
      everyone += size;
      squares += this.squares[at];
      if (size < 2) continue;
      paired += size;
      products += (this.sums[at] ** 2 - this.squares[at]) / (size - 1);
    }
    return paired > 0 && squares > 0 ? products / paired / (squares / everyone) : undefined;
  }
}
