// Chen and Li's estimators. A group is one arm in one rollout period; a block is the groups that share their slopes.
import { allocateEquations, Sandwich } from "../../models/gee/sandwich.ts";
import type { CellGrid } from "./data.ts";
import type { Rollout } from "./rollout.ts";

export type AncovaModel = "unadjusted" | "I" | "II" | "III" | "IV";

const blockOf: Record<AncovaModel, (group: number) => number> = {
  unadjusted: () => 0,
  I: () => 0,
  II: (group) => group >> 1,
  III: (group) => group & 1,
  IV: (group) => group,
};

export class Ancova {
  readonly periodEffects: number[];
  readonly estimate: number;
  /** The covariates that had no variation of their own in some block, and so a slope of 0 there. */
  readonly idle = new Set<number>();
  private readonly covariates: number;
  private readonly blockOf: (group: number) => number;
  private readonly blocks: number;
  private readonly weights: Float64Array;
  private readonly means: Float64Array;
  private readonly slopes: Float64Array;
  private readonly isFitted: Uint8Array;
  /** The variables' means in the cell at hand, about its group's. */
  private readonly deviations: Float64Array;

  constructor(
    private readonly grid: CellGrid,
    private readonly rollout: Rollout,
    model: AncovaModel,
  ) {
    const { width } = grid;
    const groups = 2 * rollout.periods.length;
    this.covariates = model === "unadjusted" ? 0 : width - 1;
    this.blockOf = blockOf[model];
    this.blocks = this.blockOf(groups - 1) + 1;
    const weights = (this.weights = new Float64Array(groups));
    const means = (this.means = new Float64Array(groups * width));
    this.slopes = new Float64Array(this.blocks * this.covariates);
    this.isFitted = new Uint8Array(this.slopes.length);
    this.deviations = new Float64Array(width);

    this.eachCell((_, __, group, weight) => {
      weights[group] += weight;
      for (let a = 0; a < width; a++) means[group * width + a] += (weight / weights[group]) * this.deviations[a];
    });
    if (this.covariates > 0) this.fitSlopes();
    this.periodEffects = rollout.periods.map((_, j) => this.adjustedMean(2 * j + 1) - this.adjustedMean(2 * j));
    this.estimate = this.periodEffects.reduce((total, effect, j) => total + rollout.share[j] * effect, 0);
  }

  /** Equation 12. The clusters' terms are not centred within their sequence, and a lone cluster has a factor of 1. */
  designVariance(): number {
    const { pattern, counts } = this.rollout;
    const terms = new Float64Array(this.grid.clusters);
    this.eachCell((cluster, _, group, weight) => {
      terms[cluster] += (this.signedShare(group) * weight * this.meanResidual(group)) / this.weights[group];
    });
    return terms.reduce((total, term, cluster) => {
      const peers = counts[pattern[cluster]] ?? 0;
      return total + term * term * (peers > 1 ? peers / (peers - 1) : 1);
    }, 0);
  }

  /** The coefficients are the groups' means, then the blocks' slopes of covariates centred within groups. */
  sandwichVariance(kind: "robust" | "md"): number {
    const { covariates, deviations, slopes, isFitted } = this;
    const { clusters, width } = this.grid;
    const groups = this.weights.length;
    const order = groups + slopes.length;
    const equations = allocateEquations(clusters, order);
    const { information, scores } = equations;
    equations.count = clusters;
    this.eachCell((cluster, at, group, weight) => {
      const first = this.blockOf(group) * covariates;
      information[(cluster * order + group) * order + group] = weight;
      scores[cluster * order + group] = weight * this.meanResidual(group);
      for (let a = 0; a < covariates; a++) {
        const row = cluster * order + groups + first + a;
        // A slope that was not fitted stands apart from the other coefficients, with no score.
        if (!isFitted[first + a]) information[row * order + groups + first + a] = 1;
        if (!isFitted[first + a]) continue;
        information[row * order + group] = weight * deviations[a];
        scores[row] += this.product(at, weight, width - 1, a);
        for (let b = 0; b < covariates; b++) {
          const product = isFitted[first + b] * this.product(at, weight, Math.max(a, b), Math.min(a, b));
          scores[row] -= product * slopes[first + b];
          if (b <= a) information[row * order + groups + first + b] += product;
        }
      }
    });
    const contrast = new Float64Array(order);
    for (let group = 0; group < groups; group++) {
      contrast[group] = this.signedShare(group);
      for (let a = 0; a < covariates; a++) {
        contrast[groups + this.blockOf(group) * covariates + a] -= contrast[group] * this.imbalance(group, a);
      }
    }
    const sandwich = new Sandwich(equations);
    sandwich.update(kind);
    return sandwich.variance(contrast);
  }

  private eachCell(visit: (cluster: number, at: number, group: number, weight: number) => void): void {
    const { clusters, width, treatment, means } = this.grid;
    const { periods, weight } = this.rollout;
    for (let cluster = 0; cluster < clusters; cluster++) {
      for (let j = 0; j < periods.length; j++) {
        if (weight[cluster * periods.length + j] === 0) continue;
        const at = cluster * this.grid.periods + periods[j];
        const group = 2 * j + treatment[at];
        for (let a = 0; a < width; a++) this.deviations[a] = means[at * width + a] - this.means[group * width + a];
        visit(cluster, at, group, weight[cluster * periods.length + j]);
      }
    }
  }

  /** The weighted cross-product of variables a ≥ b in the cell at hand, about its group's means. */
  private product(at: number, weight: number, a: number, b: number): number {
    const { width, scatter, size } = this.grid;
    return weight * (scatter[(at * width + a) * width + b] / size[at] + this.deviations[a] * this.deviations[b]);
  }

  private signedShare(group: number): number {
    return (group & 1 ? 1 : -1) * this.rollout.share[group >> 1];
  }

  private meanResidual(group: number): number {
    const { covariates, deviations, slopes } = this;
    let residual = deviations[deviations.length - 1];
    for (let a = 0; a < covariates; a++) residual -= slopes[this.blockOf(group) * covariates + a] * deviations[a];
    return residual;
  }

  /** A covariate's mean in a group, less its mean over both arms of that period. */
  private imbalance(group: number, a: number): number {
    const { weights, means } = this;
    const [other, { width }] = [group ^ 1, this.grid];
    return ((means[group * width + a] - means[other * width + a]) * weights[other]) / (weights[group] + weights[other]);
  }

  private adjustedMean(group: number): number {
    const { covariates, slopes } = this;
    let mean = this.means[(group + 1) * this.grid.width - 1];
    for (let a = 0; a < covariates; a++)
      mean -= slopes[this.blockOf(group) * covariates + a] * this.imbalance(group, a);
    return mean;
  }

  private fitSlopes(): void {
    const { covariates, slopes, isFitted } = this;
    const { width, means } = this.grid;
    const products = new Float64Array(this.blocks * width * width);
    // The spread below which a covariate's is rounding error, of its mean or of the elimination.
    const floors = new Float64Array(slopes.length);
    this.eachCell((_, at, group, weight) => {
      const block = this.blockOf(group);
      for (let a = 0; a < width; a++) {
        for (let b = 0; b <= a; b++) products[(block * width + a) * width + b] += this.product(at, weight, a, b);
        if (a === covariates) break;
        floors[block * covariates + a] +=
          1e-24 * weight * means[at * width + a] ** 2 + 1e-10 * this.product(at, weight, a, a);
      }
    });
    for (let block = 0; block < this.blocks; block++) {
      const matrix = products.subarray(block * width * width);
      const first = block * covariates;
      for (let pivot = 0; pivot < covariates; pivot++) {
        isFitted[first + pivot] = Number(matrix[pivot * width + pivot] > floors[first + pivot]);
        if (!isFitted[first + pivot]) this.idle.add(pivot);
        for (let a = pivot + 1; a < width && isFitted[first + pivot]; a++) {
          const ratio = matrix[a * width + pivot] / matrix[pivot * width + pivot];
          for (let b = pivot + 1; b <= a; b++) matrix[a * width + b] -= ratio * matrix[b * width + pivot];
        }
      }
      for (let a = covariates - 1; a >= 0; a--) {
        let rest = matrix[covariates * width + a];
        for (let b = a + 1; b < covariates; b++) rest -= matrix[b * width + a] * slopes[first + b];
        slopes[first + a] = isFitted[first + a] ? rest / matrix[a * width + a] : 0;
      }
    }
  }
}
