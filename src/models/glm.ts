import { dot } from "../numerics/cholesky.ts";
import { FitError } from "../study/errors.ts";
import { fitLeastSquares, type LeastSquaresFit, type ModelMatrix } from "./least-squares.ts";
import { expit, logit } from "./links.ts";

export { expit, logit };

/** A family with its canonical link, under which the variance is also the slope of the mean. */
export interface Family {
  readonly link: (mean: number) => number;
  readonly mean: (predictor: number) => number;
  readonly variance: (mean: number) => number;
  /** A first mean for an outcome, inside the link's domain. */
  readonly start: (y: number) => number;
}

export const families = {
  gaussian: { link: (mean) => mean, mean: (predictor) => predictor, variance: () => 1, start: (y) => y },
  binomial: { link: logit, mean: expit, variance: (mean) => mean * (1 - mean), start: (y) => (y + 0.5) / 2 },
  poisson: { link: Math.log, mean: Math.exp, variance: (mean) => mean, start: (y) => y + 0.1 },
} as const satisfies Record<string, Family>;

export const infiniteEstimates = "The estimates are infinite: some group has no events, or nothing but events.";

export interface GlmFit extends LeastSquaresFit {
  readonly means: Float64Array;
  readonly iterations: number;
}

/** Maximum likelihood by reweighted least squares, with case weights. */
export function fitGlm(x: ModelMatrix, y: Float64Array, family: Family, caseWeights?: Float64Array): GlmFit {
  const means = y.map(family.start);
  const predictor = means.map(family.link);
  const working = new Float64Array(x.rows);
  const weights = new Float64Array(x.rows);

  for (let iterations = 1; iterations <= 30; iterations++) {
    for (let row = 0; row < x.rows; row++) {
      const variance = Math.max(family.variance(means[row]), 1e-300);
      working[row] = predictor[row] + (y[row] - means[row]) / variance;
      weights[row] = variance * (caseWeights ? caseWeights[row] : 1);
    }
    let fit: LeastSquaresFit;
    try {
      fit = fitLeastSquares(x, working, weights);
    } catch (error) {
      // A model that was regular at the start turns singular only as fitted values run off to their bounds.
      if (iterations === 1) throw error;
      break;
    }
    let largestMove = 0;
    for (let row = 0; row < x.rows; row++) {
      const next = dot(fit.coefficients, x.values, row * x.columns);
      largestMove = Math.max(largestMove, Math.abs(next - predictor[row]));
      predictor[row] = next;
      means[row] = family.mean(next);
    }
    if (largestMove < 1e-8) return { ...fit, means, iterations };
  }
  throw new FitError(infiniteEstimates);
}
