import { FitError } from "../../study/errors.ts";
import { infiniteEstimates } from "../glm/families.ts";
import { expit, logit } from "../glm/links.ts";

/** A column of zeros and ones, as the rows where it is 1. */
export type Indicator = Int32Array;

/** Correlated indicators violate the optimality conditions together, so only this many join the working set at once. */
const mostEntrants = 8;
const longestStep = 3;

export function sumOver(rows: Indicator, values: Float64Array): number {
  let total = 0;
  for (let index = 0; index < rows.length; index++) total += values[rows[index]];
  return total;
}

/**
 * Logistic regression on unstandardised indicators, minimising the mean negative log likelihood plus a penalty times
 * the sum of the absolute coefficients. Each fit starts from the last, so run a path from the largest penalty down.
 */
export class LogisticLasso {
  intercept: number;
  readonly coefficients: Float64Array;
  /** The fitted chance of every row, those of weight 0 too. */
  readonly chances: Float64Array;
  /** The least penalty that keeps every coefficient at 0. */
  readonly largestPenalty: number;
  private readonly shares: Float64Array;
  private readonly predictor: Float64Array;
  private readonly scores: Float64Array;
  private readonly work: Float64Array;
  private interceptScore = 0;

  constructor(
    private readonly columns: readonly Indicator[],
    private readonly y: Float64Array,
    weights: Float64Array = new Float64Array(y.length).fill(1),
  ) {
    const total = weights.reduce((sum, weight) => sum + weight, 0);
    this.shares = weights.map((weight) => weight / total);
    const events = y.reduce((sum, value, row) => sum + value * weights[row], 0);
    if (!(events > 0 && events < total)) throw new FitError(infiniteEstimates);
    this.intercept = logit(events / total);
    [this.coefficients, this.scores] = [0, 1].map(() => new Float64Array(columns.length));
    [this.chances, this.predictor, this.work] = [0, 1, 2].map(() => new Float64Array(y.length));
    this.predictor.fill(this.intercept);
    this.refresh();
    this.largestPenalty = this.scores.reduce((most, score) => Math.max(most, Math.abs(score)), 0);
  }

  /** The columns whose coefficients are not 0. */
  get active(): number[] {
    return [...this.coefficients.keys()].filter((column) => this.coefficients[column] !== 0);
  }

  /** Newton steps on a working set, until the optimality conditions hold to `tolerance` times the penalty. */
  fit(penalty: number, tolerance = 1e-3): this {
    const { coefficients, scores } = this;
    const allowed = tolerance * penalty;
    for (let round = 0; round < 200; round++) {
      const { active } = this;
      const entrants = [...scores.keys()]
        .filter((column) => coefficients[column] === 0 && Math.abs(scores[column]) > penalty + allowed)
        .sort((a, b) => Math.abs(scores[b]) - Math.abs(scores[a]));
      const isSettled = (column: number): boolean =>
        Math.abs(scores[column] - penalty * Math.sign(coefficients[column])) <= allowed;
      if (entrants.length === 0 && Math.abs(this.interceptScore) <= allowed && active.every(isSettled)) return this;
      this.step([...active, ...entrants.slice(0, mostEntrants)], penalty, allowed / 10);
      this.refresh();
    }
    throw new FitError("The lasso did not converge.");
  }

  /** The chances p, and the scores X′w(y − p). */
  private refresh(): void {
    const { chances, predictor, work, shares, y } = this;
    this.interceptScore = 0;
    for (let row = 0; row < y.length; row++) {
      chances[row] = expit(predictor[row]);
      this.interceptScore += work[row] = shares[row] * (y[row] - chances[row]);
    }
    this.columns.forEach((rows, column) => (this.scores[column] = sumOver(rows, work)));
  }

  /** Coordinate descent on the quadratic approximation, with the intercept profiled out. */
  private step(working: readonly number[], penalty: number, allowed: number): void {
    const { columns, coefficients, chances, shares, work, predictor } = this;
    const size = working.length;
    const curvature = chances.map((chance, row) => shares[row] * chance * (1 - chance));
    const total = curvature.reduce((sum, value) => sum + value, 0);
    const columnWeights = working.map((column) => sumOver(columns[column], curvature));
    const gram = new Float64Array(size * size);
    for (let j = 0; j < size; j++) {
      work.fill(0);
      for (const row of columns[working[j]]) work[row] = curvature[row];
      for (let k = 0; k <= j; k++) {
        gram[j * size + k] = gram[k * size + j] =
          sumOver(columns[working[k]], work) - (columnWeights[j] * columnWeights[k]) / total;
      }
    }

    const slopes = Float64Array.from(
      working,
      (column, j) => this.scores[column] - (columnWeights[j] * this.interceptScore) / total,
    );
    const next = Float64Array.from(working, (column) => coefficients[column]);
    for (let sweep = 0, largest = Infinity; sweep < 1000 && largest > allowed; sweep++) {
      largest = 0;
      for (let j = 0; j < size; j++) {
        const diagonal = gram[j * size + j];
        if (!(diagonal > 1e-14)) continue;
        // Soft thresholding: β = sign(z) max(0, |z| − penalty)/curvature.
        const z = slopes[j] + diagonal * next[j];
        const value = (Math.sign(z) * Math.max(0, Math.abs(z) - penalty)) / diagonal;
        const move = value - next[j];
        if (move === 0) continue;
        next[j] = value;
        for (let k = 0; k < size; k++) slopes[k] -= move * gram[j * size + k];
        largest = Math.max(largest, Math.abs(move) * diagonal);
      }
    }

    const moves = working.map((column, j) => next[j] - coefficients[column]);
    const shift = moves.reduce((rest, move, j) => rest - move * columnWeights[j], this.interceptScore) / total;
    work.fill(shift);
    working.forEach((column, j) => columns[column].forEach((row) => (work[row] += moves[j])));
    const share = longestStep / work.reduce((most, move) => Math.max(most, Math.abs(move)), longestStep);
    this.intercept += share * shift;
    working.forEach((column, j) => (coefficients[column] += share * moves[j]));
    for (let row = 0; row < work.length; row++) predictor[row] += share * work[row];
  }
}
