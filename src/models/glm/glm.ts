import { dot } from "../../numerics/cholesky.ts";
import { normalCdf, normalDensity, normalQuantile } from "../../numerics/distributions.ts";
import { FitError } from "../../study/errors.ts";
import { fitLeastSquares, type LeastSquaresFit, type ModelMatrix } from "../linear/least-squares.ts";
import { expit, logit } from "./links.ts";

export { expit, logit };

export interface Family {
  readonly link: (mean: number) => number;
  readonly mean: (predictor: number) => number;
  readonly variance: (mean: number) => number;
  /** The slope of the mean at a predictor. A canonical link has none, since its slope is the variance. */
  readonly slope?: (predictor: number) => number;
  /** A first mean for an outcome, inside the link's domain. */
  readonly start: (y: number) => number;
}

export const families = {
  gaussian: { link: (mean) => mean, mean: (predictor) => predictor, variance: () => 1, start: (y) => y },
  binomial: { link: logit, mean: expit, variance: (mean) => mean * (1 - mean), start: (y) => (y + 0.5) / 2 },
  poisson: { link: Math.log, mean: Math.exp, variance: (mean) => mean, start: (y) => y + 0.1 },
} as const satisfies Record<string, Family>;

/** The binomial family with the normal link. Means stay off their bounds, where the weights would overflow. */
export const probit: Family = {
  ...families.binomial,
  link: normalQuantile,
  mean: (predictor) => Math.min(1 - 1e-15, Math.max(1e-15, normalCdf(predictor))),
  slope: (predictor) => Math.max(1e-15, normalDensity(predictor)),
};

export const infiniteEstimates = "The estimates are infinite: some group has no events, or nothing but events.";

export interface GlmFit extends LeastSquaresFit {
  readonly means: Float64Array;
  readonly iterations: number;
}

export interface GlmOptions {
  /** Where only the fitted means are wanted. They have a limit even when a coefficient is infinite. */
  readonly mayDiverge?: boolean;
}

/** Maximum likelihood by reweighted least squares, with case weights. */
export function fitGlm(
  x: ModelMatrix,
  y: Float64Array,
  family: Family,
  caseWeights?: Float64Array,
  { mayDiverge = false }: GlmOptions = {},
): GlmFit {
  const { rows, columns, values } = x;
  const [means, predictor, working, weights] = [0, 1, 2, 3].map(() => new Float64Array(rows));
  if (mayDiverge) {
    // A working model is often weak, so the common mean is the nearer start.
    let total = 0;
    for (let row = 0; row < rows; row++) total += y[row];
    means.fill((total + family.start(total / rows)) / (rows + 1));
    predictor.fill(family.link(means[0]));
  } else {
    for (let row = 0; row < rows; row++) predictor[row] = family.link((means[row] = family.start(y[row])));
  }
  // Newton's last step leaves an error of about its own square, which is all that fitted means need.
  const [mostIterations, tolerance] = mayDiverge ? [20, family.slope ? 1e-5 : 1e-3] : [30, 1e-8];

  let fit: LeastSquaresFit | undefined;
  let iterations = 1;
  for (; iterations <= mostIterations; iterations++) {
    for (let row = 0; row < rows; row++) {
      const variance = Math.max(family.variance(means[row]), 1e-300);
      const slope = family.slope ? family.slope(predictor[row]) : variance;
      working[row] = predictor[row] + (y[row] - means[row]) / slope;
      weights[row] = (family.slope ? (slope * slope) / variance : variance) * (caseWeights ? caseWeights[row] : 1);
    }
    try {
      fit = fitLeastSquares(x, working, weights);
    } catch (error) {
      // A model that was regular at the start turns singular only as fitted values run off to their bounds.
      if (iterations === 1) throw error;
      break;
    }
    let largestMove = 0;
    for (let row = 0; row < rows; row++) {
      const next = dot(fit.coefficients, values, row * columns);
      largestMove = Math.max(largestMove, Math.abs(next - predictor[row]));
      predictor[row] = next;
      means[row] = family.mean(next);
    }
    if (largestMove < tolerance) return { ...fit, means, iterations };
  }
  if (mayDiverge && fit?.coefficients.every(Number.isFinite)) return { ...fit, means, iterations };
  throw new FitError(infiniteEstimates);
}
