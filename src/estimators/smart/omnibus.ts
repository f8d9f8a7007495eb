// The Wald test that all regimes have one mean: χ² = β′ Cov(β)⁻¹ β, over every term of the mean model but its intercept.
import { dot } from "../../numerics/cholesky.ts";
import { fTail } from "../../numerics/f-distribution.ts";
import { solveLinear } from "../../numerics/matrices.ts";
import { FitError } from "../../study/errors.ts";
import type { SmartGee } from "./gee.ts";

export function omnibusTest(gee: SmartGee): { chiSquare: number; numeratorDf: number; p: number } {
  const terms = gee.model.termNames.length;
  const numeratorDf = terms - 1;
  const covariance = gee.termCovariance().filter((_, entry) => entry >= terms && entry % terms > 0);
  const slopes = gee.coefficients.slice(1, terms);
  const solved = solveLinear(covariance, slopes, numeratorDf);
  const chiSquare = solved ? dot(slopes, solved) : NaN;
  if (!(chiSquare >= 0 && chiSquare < Infinity))
    throw new FitError("The regimes' covariance is singular: too few followed some of them.");
  return { chiSquare, numeratorDf, p: fTail(chiSquare / numeratorDf, numeratorDf, gee.df) };
}
