// The Cox model by maximum partial likelihood, with case weights and Breslow's or Efron's handling of ties.
import { factorCholesky, solveCholesky } from "../../numerics/cholesky.ts";
import { innerProduct } from "../../numerics/columns/arithmetic.ts";
import { zeros } from "../../numerics/columns/zeros.ts";
import { FitError } from "../../study/errors.ts";
import { choices, type ChoiceField } from "../../study/fields.ts";
import { PartialLikelihood, type CoxData } from "./partial-likelihood.ts";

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
  /** Each row's hazard relative to the baseline, which is that of the mean covariates. */
  readonly risks: Float64Array;
  /** The rows in use, from the last time back. */
  readonly order: Int32Array;
  /** The distinct times of events in rising order, and the baseline's cumulative hazard at each. */
  readonly times: Float64Array;
  readonly cumulativeHazard: Float64Array;
}

function finished(
  likelihood: PartialLikelihood,
  time: ArrayLike<number>,
): Omit<CoxFit, "coefficients" | "logLikelihood"> {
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
const [longestStep, mostReach] = [20, 200];

/** Newton's method with step halving. With no events the coefficients and the baseline are 0. */
export function fitCox(data: CoxData): CoxFit {
  const likelihood = new PartialLikelihood(data);
  const { extents, score, information: factor } = likelihood;
  const count = extents.length;
  const hasEvents = likelihood.ends.length > 0;
  /** The most that these coefficients can move a row's log hazard. */
  const reachOf = (b: Float64Array): number => b.reduce((total, value, j) => total + Math.abs(value) * extents[j], 0);

  let coefficients = zeros(count);
  let logLikelihood = likelihood.evaluate(coefficients);
  for (let iteration = 0; iteration < 30; iteration++) {
    const step = score.slice();
    // A slight ridge holds still whatever the few people at risk leave undetermined.
    if (data.mayDiverge) extents.forEach((extent, j) => (factor[j * count + j] += 1e-8 * extent ** 2));
    const isRegular = !hasEvents || factorCholesky(factor, count);
    if (!isRegular && iteration === 0)
      throw new FitError("The Cox model is singular: a term is constant or follows from the others.");
    if (!isRegular && !data.mayDiverge) break;
    if (isRegular && hasEvents) solveCholesky(factor, count, step);
    // An infinite estimate keeps taking whole steps while the likelihood flattens, so the step is what is tested.
    const isFlat =
      data.mayDiverge &&
      (!isRegular || reachOf(coefficients) > mostReach || (iteration >= 10 && innerProduct(step, score) < 1e-3));
    if (isFlat || reachOf(step) < 1e-9) {
      const fit = { coefficients, logLikelihood, ...finished(likelihood, data.time) };
      addUnweightedRisks(data, fit);
      return fit;
    }
    const [from, earlier] = [coefficients, logLikelihood];
    const isSlight = innerProduct(step, score) < 1e-9;
    for (let halvings = 0, length = Math.min(1, longestStep / reachOf(step)); halvings < 20; halvings++, length /= 2) {
      coefficients = from.map((value, j) => value + length * step[j]);
      logLikelihood = likelihood.evaluate(coefficients);
      if (isSlight || logLikelihood >= earlier) break;
    }
  }
  throw new FitError("The Cox estimates are infinite: some group has no events, or has them all first.");
}
