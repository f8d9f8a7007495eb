// A straight line for each arm, with a correlated random intercept and slope for each person, by REML. With G their
// covariance over the residual variance, a person with A = X′X and u = X′y has M = (I + AG)⁻¹, and adds MA to the arm's
// information, Mu to its score, and y′y − u′GMu to the sum of squares.
import { minimiseSimplex } from "../../numerics/minimise.ts";
import { FitError } from "../../study/errors.ts";

/** People who share an arm and a matrix A. Symmetric matrices are held as their entries 00, 01 and 11. */
export interface Pattern {
  readonly arm: number;
  readonly A: readonly number[];
  count: number;
  /** Σu and Σuu′. */
  readonly u: number[];
  readonly uu: number[];
}

interface Profile {
  readonly criterion: number;
  /** Treated less control. */
  readonly slope: number;
  readonly variance: number;
}

/** `factor` is the lower triangle of G's Cholesky factor, and `squares` is y′y over everyone. */
function profile(patterns: readonly Pattern[], squares: number, rows: number, [a, b, c]: readonly number[]): Profile {
  const [g0, g1, g2] = [a * a, a * b, b * b + c * c];
  const arms = [0, 1].map(() => ({ i0: 0, i1: 0, i2: 0, s0: 0, s1: 0 }));
  let [rss, logs] = [squares, 0];
  for (const { arm, A, count, u, uu } of patterns) {
    const [p, q, r, s] = [
      1 + A[0] * g0 + A[1] * g1,
      A[0] * g1 + A[1] * g2,
      A[1] * g0 + A[2] * g1,
      1 + A[1] * g1 + A[2] * g2,
    ];
    const determinant = p * s - q * r;
    const [m00, m01, m10, m11] = [s / determinant, -q / determinant, -r / determinant, p / determinant];
    const own = arms[arm];
    own.i0 += count * (m00 * A[0] + m01 * A[1]);
    own.i1 += count * (m00 * A[1] + m01 * A[2]);
    own.i2 += count * (m10 * A[1] + m11 * A[2]);
    own.s0 += m00 * u[0] + m01 * u[1];
    own.s1 += m10 * u[0] + m11 * u[1];
    rss -= (g0 * m00 + g1 * m10) * uu[0] + 2 * (g0 * m01 + g1 * m11) * uu[1] + (g1 * m01 + g2 * m11) * uu[2];
    logs += count * Math.log(determinant);
  }
  const [control, treated] = arms.map(({ i0, i1, i2, s0, s1 }) => {
    const determinant = i0 * i2 - i1 * i1;
    const [intercept, slope] = [(i2 * s0 - i1 * s1) / determinant, (i0 * s1 - i1 * s0) / determinant];
    rss -= intercept * s0 + slope * s1;
    logs += determinant > 1e-12 * i0 * i2 ? Math.log(determinant) : NaN;
    return { slope, variance: i0 / determinant };
  });
  const variance = ((control.variance + treated.variance) * rss) / (rows - 4);
  return { criterion: (rows - 4) * Math.log(rss) + logs, slope: treated.slope - control.slope, variance };
}

/** For times and outcomes of order 1. A singular G is no failure. */
export function fitRandomSlope(patterns: readonly Pattern[], squares: number, rows: number): Profile {
  const at = (factor: readonly number[]): Profile => profile(patterns, squares, rows, factor);
  const best = minimiseSimplex((factor) => at(factor).criterion, [1, 0, 0.5], { tolerance: 1e-5 });
  if (!Number.isFinite(best.value))
    throw new FitError(
      "The slopes cannot be estimated: an arm is seen at only one time, or the outcome does not vary.",
    );
  return at(best.at);
}
