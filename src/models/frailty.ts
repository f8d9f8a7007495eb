// Cox models for one or two causes, with normal centre effects, by penalised partial likelihood.
import { dot, factorCholesky, solveCholesky } from "../numerics/cholesky.ts";
import { invert, invertCholesky, multiply, solveLinear } from "../numerics/matrices.ts";
import { sumOf } from "../numerics/sums.ts";
import { FitError } from "../study/errors.ts";
import { ensured } from "../study/validate.ts";
import type { CentreLikelihood } from "./centre-likelihood.ts";

/** How one independent random effect enters each cause's log hazard. */
export type Loading = readonly number[];

const infinite =
  "The frailty model's estimates are infinite: some group has no events of a cause, or a term is constant.";

/** All causes' centre effects come first, and then all causes' coefficients. */
export class FrailtyModel {
  readonly parameters: Float64Array;
  /** The Cholesky factor of the penalised information. */
  readonly factor: Float64Array;
  readonly variances: number[];
  private readonly effects: number;
  /** The inverse of the covariance of one centre's effects. */
  private precision: Float64Array = new Float64Array(0);

  constructor(
    private readonly causes: readonly CentreLikelihood[],
    private readonly centres: number,
    private readonly loadings: readonly Loading[],
    private readonly floor: number,
  ) {
    this.effects = causes.length * centres;
    this.parameters = new Float64Array(causes.length * causes[0].size);
    this.factor = new Float64Array(this.parameters.length ** 2);
    this.variances = loadings.map(() => 0.1);
  }

  /** Where one of a cause's own parameters lies among all of them. */
  place(cause: number, own: number): number {
    const { centres, effects } = this;
    return own < centres ? cause * centres + own : effects + cause * (this.causes[0].size - centres) + own - centres;
  }

  ofCause(cause: number, all = this.parameters): Float64Array {
    return Float64Array.from({ length: this.causes[cause].size }, (_, own) => all[this.place(cause, own)]);
  }

  /**
   * The variances solve Dharmarajan's equation 1.12. Iterating it can take thousands of rounds near 0, so its root is
   * found by Fisher scoring, with shorter steps once they begin to overshoot.
   */
  fit(): this {
    const { variances, floor } = this;
    let last = variances.map(() => 0);
    for (let round = 0, pace = 1; round < 200; round++) {
      // While the variances are still moving, the effects need not be exact.
      const tolerance = round === 0 ? 1e-2 : Math.max(1e-7, 0.02 * Math.max(...last.map(Math.abs)));
      this.maximise(tolerance);
      const step = this.varianceStep();
      if (tolerance < 1e-4 && step.every((move, l) => Math.abs(move) < 1e-5 * (0.1 + variances[l]))) return this;
      pace = dot(step, last) < -0.5 * dot(last, last) ? pace / 2 : Math.min(1, 1.2 * pace);
      step.forEach(
        (move, l) => (variances[l] = Math.max(floor, variances[l] + pace * Math.min(move, 1 + variances[l]))),
      );
      if (Math.max(...variances) > 100) break;
      last = step;
    }
    throw new FitError("The variances of the centre effects did not converge.");
  }

  /** A′IA, for the information I without its penalty. */
  informationAlong(direction: Float64Array): number {
    return sumOf(this.causes, ({ information, size }, cause) => {
      const own = this.ofCause(cause, direction);
      return own.reduce(
        (total, a, j) =>
          total + a * (2 * dot(own.subarray(0, j), information, j * size) + a * information[j * (size + 1)]),
        0,
      );
    });
  }

  /** The penalised log likelihood. It leaves its gradient in `score`. */
  private evaluate(score: Float64Array, withInformation: boolean): number {
    const { causes, centres, parameters, precision } = this;
    let total = 0;
    causes.forEach((likelihood, cause) => {
      total += likelihood.evaluate(this.ofCause(cause), withInformation);
      likelihood.score.forEach((value, own) => (score[this.place(cause, own)] = value));
      for (let other = 0; other < causes.length; other++) {
        for (let j = 0; j < centres; j++) {
          const pull = precision[cause * causes.length + other] * parameters[other * centres + j];
          score[cause * centres + j] -= pull;
          total -= (pull * parameters[cause * centres + j]) / 2;
        }
      }
    });
    return total;
  }

  private refactor(): void {
    const { causes, centres, factor, precision } = this;
    const order = this.parameters.length;
    factor.fill(0);
    causes.forEach(({ information, size }, cause) => {
      const places = Int32Array.from({ length: size }, (_, own) => this.place(cause, own));
      for (let j = 0; j < size; j++)
        for (let k = 0; k <= j; k++) factor[places[j] * order + places[k]] = information[j * size + k];
      for (let other = 0; other <= cause; other++) {
        for (let j = 0; j < centres; j++)
          factor[(cause * centres + j) * order + other * centres + j] += precision[cause * causes.length + other];
      }
    });
    if (!factorCholesky(factor, order)) throw new FitError(infinite);
  }

  /** Newton's method at the present variances. A small step reuses the information, and the last factor is fresh to within it. */
  private maximise(tolerance: number): void {
    const { parameters, loadings, variances } = this;
    const count = this.causes.length;
    const covariance = Array.from({ length: count * count }, (_, entry) =>
      sumOf(loadings, (z, l) => variances[l] * z[Math.floor(entry / count)] * z[entry % count]),
    );
    this.precision = ensured(invert(covariance, count));
    const step = new Float64Array(parameters.length);
    for (let iteration = 0, drift = Infinity; iteration < 60; iteration++) {
      const isStale = drift > 0.02;
      const before = this.evaluate(step, isStale);
      if (isStale) this.refactor();
      if (isStale) drift = 0;
      solveCholesky(this.factor, parameters.length, step);
      const longest = Math.max(...step.map(Math.abs));
      const from = parameters.slice();
      for (let length = Math.min(1, 3 / longest), tries = 0; tries < 20; tries++, length /= 2) {
        step.forEach((move, j) => (parameters[j] = from[j] + length * move));
        if (longest < 0.05 || this.evaluate(new Float64Array(step.length), false) >= before) break;
      }
      if (longest < tolerance) return;
      drift += longest;
    }
    throw new FitError(infinite);
  }

  private varianceStep(): number[] {
    const { centres, effects, factor, loadings, parameters, precision, variances, floor } = this;
    const count = this.causes.length;
    const leading = new Float64Array(effects * effects);
    for (let j = 0; j < effects; j++)
      leading.set(factor.subarray(j * parameters.length, j * parameters.length + j + 1), j * effects);
    const posterior = invertCholesky(leading, effects);
    const pulls = loadings.map((z) => multiply(precision, z, count));
    /** What the data say of two random effects, between every two centres: the prior precision less what is left unknown. */
    const known = (l: number, m: number): Float64Array => {
      const matrix = new Float64Array(centres * centres);
      for (let a = 0; a < count; a++) {
        for (let b = 0; b < count; b++) {
          const weight = pulls[l][a] * pulls[m][b];
          for (let j = 0; j < centres; j++) {
            for (let k = 0, at = (a * centres + j) * effects + b * centres; k < centres; k++)
              matrix[j * centres + k] -= weight * posterior[at + k];
          }
        }
      }
      for (let j = 0; j < centres; j++) matrix[j * (centres + 1)] += dot(loadings[l], pulls[m]);
      return matrix;
    };
    const blocks = loadings.map((_, l) => loadings.slice(0, l + 1).map((_, m) => known(l, m)));
    const gradient = pulls.map((pull, l) => {
      let total = 0;
      for (let j = 0; j < centres; j++) {
        total +=
          pull.reduce((effect, weight, cause) => effect + weight * parameters[cause * centres + j], 0) ** 2 -
          blocks[l][l][j * (centres + 1)];
      }
      return total;
    });
    const information = blocks.map((row) => row.map((block) => dot(block, block)));
    return boundedStep(
      gradient,
      (l, m) => information[Math.max(l, m)][Math.min(l, m)],
      variances.map((variance) => floor - variance),
    );
  }
}

/** The best step of a quadratic model above some lower limits, found by trying each set of limits that might bind. */
function boundedStep(
  gradient: readonly number[],
  curvature: (l: number, m: number) => number,
  least: readonly number[],
): number[] {
  const all = gradient.map((_, l) => l);
  let [best, bestGain] = [[...least], -Infinity];
  for (let pattern = 0; pattern < 2 ** all.length; pattern++) {
    const free = all.filter((l) => (pattern >> l) & 1);
    const step = all.map((l) => (free.includes(l) ? 0 : least[l]));
    const right = free.map((l) => gradient[l] - sumOf(all, (m) => curvature(l, m) * step[m]));
    const solved =
      free.length === 0
        ? []
        : solveLinear(
            free.flatMap((l) => free.map((m) => curvature(l, m))),
            right,
            free.length,
          );
    if (!solved) continue;
    free.forEach((l, at) => (step[l] = solved[at]));
    const gain = sumOf(all, (l) => step[l] * (gradient[l] - sumOf(all, (m) => curvature(l, m) * step[m]) / 2));
    if (gain > bestGain && all.every((l) => step[l] >= least[l])) [best, bestGain] = [step, gain];
  }
  return best;
}
