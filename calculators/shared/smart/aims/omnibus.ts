// The test that all regimes have one mean. With C a full set of their differences, λ = (Cμ)′(CΣC′)⁻¹(Cμ) for each unit.
import { structureOf } from "../../../../src/estimators/smart/structure.ts";
import { dot } from "../../../../src/numerics/cholesky.ts";
import { fCritical, noncentralFTail } from "../../../../src/numerics/f-distribution.ts";
import { solveLinear } from "../../../../src/numerics/matrices.ts";
import { refuse } from "../../../../src/study/errors.ts";
import type { AimArithmetic, Units } from "../formula.ts";
import { cellMoments, type Unit } from "../signal.ts";
import { referenceOf } from "../small-sample.ts";
import type { SmartTrial } from "../study.ts";
import { contrastsOf } from "../variance.ts";

export interface OmnibusDetails {
  readonly noncentrality: number;
  readonly numeratorDf: number;
  readonly df?: number;
}

/** The first regime against each that departs from its arm's first options in at most one group. The rest follow. */
function independentDifferences(study: SmartTrial): number[][] {
  const { regimes } = structureOf(study);
  return regimes.flatMap(({ first, seconds }, other) =>
    other > 0 && seconds.some((second, response) => second === first.options[response].at(0))
      ? [regimes.map((_, d) => Number(d === 0) - Number(d === other))]
      : [],
  );
}

function noncentralityOf(study: SmartTrial, unit: Unit): number {
  const { values, covariance } = contrastsOf(
    study,
    cellMoments(study, unit),
    independentDifferences(study),
    "identity",
  );
  const solved = solveLinear(covariance.flat(), values, values.length);
  if (solved) return Math.max(0, dot(values, solved));
  return refuse(
    "aim",
    '`aim` is "omnibus", but some regimes would hardly differ in who follows them, so their covariance is singular.',
  );
}

export function omnibusAim<S extends SmartTrial>(units: Units<S>): AimArithmetic<S> {
  function details(study: S): OmnibusDetails {
    const { df } = referenceOf(study, units.analysed(study)).test;
    const numeratorDf = structureOf(study).termNames.length - 1;
    return { noncentrality: noncentralityOf(study, units.unit(study)), numeratorDf, ...(df < Infinity && { df }) };
  }
  function power(study: S): number {
    const { noncentrality, numeratorDf, df = Infinity } = details(study);
    const { effectiveSize } = referenceOf(study, units.analysed(study));
    return noncentralFTail(fCritical(study.alpha, numeratorDf, df), numeratorDf, df, effectiveSize * noncentrality);
  }
  return { power, details };
}
