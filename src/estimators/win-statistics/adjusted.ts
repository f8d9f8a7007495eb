// The win probability adjusted for baseline covariates, by nonparametric analysis of covariance.
import { dot } from "../../numerics/cholesky.ts";
import { sum } from "../../numerics/sums.ts";
import { standardised } from "../../numerics/standardise.ts";
import { FitError } from "../../study/errors.ts";
import { slopesOf, testedValue, type MeasureTerm } from "./measures.ts";
import { standardErrorOf, type Term } from "./method.ts";

export interface Adjusted {
  readonly netBenefit: number;
  readonly variance: number;
}

/**
 * Randomisation makes the covariates' difference in means d estimate 0, so the part of the net benefit that it predicts
 * is taken out: NB − c′V⁻¹d, with variance Var(NB) − c′V⁻¹c, where V = Var(d) and c = Cov(d, NB).
 * `scores` holds each participant's net share of wins for the treated arm, against the whole other arm.
 */
export function adjustedNetBenefit(
  arms: Float64Array,
  scores: Float64Array,
  covariates: readonly Float64Array[],
): Adjusted {
  const sizes = [0, 1].map((arm) => arms.filter((own) => own === arm).length);
  const meansOf = (values: Float64Array): number[] =>
    sizes.map((size, arm) => sum(values.filter((_, row) => arms[row] === arm)) / size);
  // Each row's influence on an estimate. Inner products of these are variances and covariances.
  const influence = (values: Float64Array, controlSign: number): Float64Array => {
    const means = meansOf(values);
    return values.map((value, row) => ((arms[row] ? 1 : controlSign) * (value - means[arms[row]])) / sizes[arms[row]]);
  };
  const parts = covariates.map((covariate) => {
    const values = standardised(covariate);
    const [control, treated] = meansOf(values);
    return { estimate: treated - control, influence: influence(values, -1) };
  });
  const net = { estimate: meansOf(scores)[1], influence: influence(scores, 1) };

  // Taking each covariate out of all that follow it applies V⁻¹ without forming it.
  parts.forEach((part, position) => {
    const variance = dot(part.influence, part.influence);
    if (!(variance > 1e-12 / arms.length))
      throw new FitError("A covariate is constant within the arms, or follows from the others. Remove it.");
    for (const later of [...parts.slice(position + 1), net]) {
      const slope = dot(later.influence, part.influence) / variance;
      later.estimate -= slope * part.estimate;
      later.influence = later.influence.map((value, row) => value - slope * part.influence[row]);
    }
  });
  if (Math.abs(net.estimate) >= 1)
    throw new FitError("The adjusted win probability is not between 0 and 1. Use fewer covariates.");
  return { netBenefit: net.estimate, variance: dot(net.influence, net.influence) };
}

/** The win ratio also depends on the share of ties, so it has no adjusted form. */
export function adjustedTerm(term: MeasureTerm, { netBenefit, variance }: Adjusted): Term | undefined {
  if (term === "winRatio") return undefined;
  const chances = { win: netBenefit, loss: 0 };
  return {
    estimate: testedValue(term, chances),
    se: standardErrorOf(variance * slopesOf(term, chances).win ** 2),
    df: Infinity,
  };
}
