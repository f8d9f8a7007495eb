// The Cox model by maximum partial likelihood, with case weights and Breslow's or Efron's handling of ties.
// Newton's method solves U(β) = 0 by β ← β + I⁻¹U, with the score U and information I of partial-likelihood.ts.
import { factorCholesky, solveCholesky } from "../../numerics/cholesky.ts";
import { innerProduct } from "../../numerics/columns/arithmetic.ts";
import { zeros } from "../../numerics/columns/zeros.ts";
import { stepWithHalving } from "../../numerics/step-halving.ts";
import { FitError } from "../../study/errors.ts";
import { choices, type ChoiceField } from "../../study/fields.ts";
import { PartialLikelihood, type CoxData, type Ties } from "./partial-likelihood.ts";

export type { CoxData, Ties } from "./partial-likelihood.ts";

export const tiesField = {
  kind: "choice",
  choices: choices({ breslow: "Breslow", efron: "Efron" }),
  default: "breslow",
  advanced: true,
  label: "Tied times",
  help: "How a Cox model handles events at the same time.",
} as const satisfies ChoiceField;

export interface CoxFit {
  readonly coefficients: Float64Array;
  /** The Cholesky factor of the observed information. */
  readonly factor: Float64Array;
  readonly logLikelihood: number;
  readonly ties: Ties;
  /** Each row's hazard relative to the baseline, which is that of the mean covariates. */
  readonly risks: Float64Array;
  /** The rows in use, from the last time back. */
  readonly order: Int32Array;
  /** The distinct times of events in rising order, and the baseline's cumulative hazard at each. */
  readonly times: Float64Array;
  readonly cumulativeHazard: Float64Array;
}

function baselineAndRisks(
  likelihood: PartialLikelihood,
  time: ArrayLike<number>,
): Omit<CoxFit, "coefficients" | "logLikelihood" | "ties"> {
  const { order, ends, jumps } = likelihood;
  const risks = zeros(time.length);
  const inOrder = likelihood.risksAtLast();
  for (let position = 0; position < order.length; position++) risks[order[position]] = inOrder[position];
  const [times, cumulativeHazard] = [zeros(ends.length), zeros(ends.length)];
  for (let rank = 0, block = ends.length - 1, total = 0; block >= 0; rank++, block--) {
    times[rank] = time[order[ends[block] - 1]];
    cumulativeHazard[rank] = total += jumps[block];
  }
  return { factor: likelihood.information, risks, order, times, cumulativeHazard };
}

/** Rows of weight 0 have no part in the fit, but are given their fitted risks. */
function addUnweightedRisks({ columns, weights }: CoxData, { order, risks, coefficients }: CoxFit): void {
  if (!weights || order.length === risks.length) return;
  const centres = columns.map((column) => order.reduce((total, row) => total + column[row], 0) / order.length);
  for (let row = 0; row < risks.length; row++) {
    if (weights[row] > 0) continue;
    risks[row] = Math.exp(coefficients.reduce((total, b, j) => total + b * (columns[j][row] - centres[j]), 0));
  }
}

/** Limits on the log hazard, which keep its exponential finite. */
const [longestStep, largestLogHazard] = [20, 200];

type Likelihood = Pick<PartialLikelihood, "extents" | "score" | "information" | "evaluate">;

/** Newton's method with step halving. It leaves the information's Cholesky factor in `likelihood.information`. */
export function maximiseCox(
  likelihood: Likelihood,
  hasEvents: boolean,
  mayDiverge = false,
): Pick<CoxFit, "coefficients" | "logLikelihood"> {
  const { extents, score, information: factor } = likelihood;
  const count = extents.length;
  /** The most that these coefficients can move a row's log hazard. */
  const logHazardBound = (b: Float64Array): number =>
    b.reduce((total, value, j) => total + Math.abs(value) * extents[j], 0);

  const coefficients = zeros(count);
  let logLikelihood = likelihood.evaluate(coefficients);
  for (let iteration = 0; iteration < 30; iteration++) {
    const step = score.slice();
    // A small ridge penalty keeps the information invertible when too few are at risk to determine a coefficient.
    if (mayDiverge) extents.forEach((extent, j) => (factor[j * count + j] += 1e-8 * extent ** 2));
    const isRegular = !hasEvents || factorCholesky(factor, count);
    if (!isRegular && iteration === 0)
      throw new FitError("The Cox model is singular: a term is constant or follows from the others.");
    if (!isRegular && !mayDiverge) break;
    if (isRegular && hasEvents) solveCholesky(factor, count, step);
    // Convergence is judged by the step, since the likelihood also levels off when an estimate is infinite.
    const isFlat =
      mayDiverge &&
      (!isRegular ||
        logHazardBound(coefficients) > largestLogHazard ||
        (iteration >= 10 && innerProduct(step, score) < 1e-3));
    if (isFlat || logHazardBound(step) < 1e-9) return { coefficients, logLikelihood };
    // A gain this small is lost in rounding, so the likelihood cannot confirm it.
    const toBeat = innerProduct(step, score) < 1e-9 ? -Infinity : logLikelihood;
    stepWithHalving(coefficients, step, () => (logLikelihood = likelihood.evaluate(coefficients)) >= toBeat, {
      firstLength: Math.min(1, longestStep / logHazardBound(step)),
    });
  }
  throw new FitError("The Cox estimates are infinite: some group has no events, or has them all first.");
}

/** With no events the coefficients and the baseline are 0. */
export function fitCox(data: CoxData): CoxFit {
  const likelihood = new PartialLikelihood(data);
  const { coefficients, logLikelihood } = maximiseCox(likelihood, likelihood.ends.length > 0, data.mayDiverge);
  const fit = { coefficients, logLikelihood, ties: data.ties ?? "breslow", ...baselineAndRisks(likelihood, data.time) };
  addUnweightedRisks(data, fit);
  return fit;
}
