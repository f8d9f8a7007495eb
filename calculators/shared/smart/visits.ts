// The variance of the effect at the last visit, when the outcome is measured more than once (Seewald et al., 2020).
// A unit is a vector of visit means with the correlation R. With D a regime's design, and G the sum of D over the
// regimes that a path agrees with, N·Var = v·k′B⁻¹MB⁻¹k, where B = Σ D′R⁻¹D and M = Σ P(cell) W² G′R⁻¹G.
import { effectContrast, trajectoriesOf } from "../../../src/estimators/smart/trajectories.ts";
import { dot, factorCholesky, solveCholesky } from "../../../src/numerics/cholesky.ts";
import { invertCholesky, multiply, quadraticForm, transpose } from "../../../src/numerics/matrices.ts";
import { sumOf } from "../../../src/numerics/sums.ts";
import { refuse } from "../../../src/study/errors.ts";
import { ensured } from "../../../src/study/validate.ts";
import { cellMeans, riskOnTheWay } from "./placement.ts";
import { regimeMeans, weightedMoment } from "./plan.ts";
import { iacOf, isBinary, lagOf, timesOf, type SmartTrial } from "./study.ts";
import { bernoulliVariance, smartFactor } from "./variance.ts";

/** Whether the schedule is the one for which Seewald et al. give closed forms. */
export const hasThreeLikeVisits = (study: SmartTrial): boolean =>
  study.times?.length === 3 && study.correlation === "exchangeable" && !isBinary(study);

/** k′B⁻¹MB⁻¹k. `correlationAt` gives R for a lag. For a binary outcome, D's rows are multiplied by √(p(1 − p)). */
export function sandwichFactor(study: SmartTrial, correlationAt: (lag: number) => number): number {
  const times = ensured(timesOf(study));
  const [visits, end] = [times.length, times[times.length - 1]];
  const choice = { ...study, model: "embedded" } as const;
  const curves = trajectoriesOf(choice);
  const order = curves.termNames.length;
  const factor = (matrix: Float64Array, size: number): Float64Array => {
    if (factorCholesky(matrix, size)) return matrix;
    const key = study.baselineCorrelation === undefined ? "iac" : "baselineCorrelation";
    return refuse(key, `\`${key}\` is ${iacOf(study)}, which with these visits leaves the model singular. Lower it.`);
  };
  const correlation = Float64Array.from(
    times.flatMap((_, s) => times.map((_, t) => correlationAt(lagOf(study, s, t)))),
  );
  const precision = invertCholesky(factor(correlation, visits), visits);

  const risks = isBinary(study) ? regimeMeans(study, cellMeans(study)) : undefined;
  const designs = curves.regimes.map((regime, d) =>
    times.flatMap((time) => {
      const scale = risks ? Math.sqrt(bernoulliVariance(riskOnTheWay(study, risks[d], time / end))) : 1;
      return curves.termsAt(regime, time).map((term) => term * scale);
    }),
  );
  const bread = new Float64Array(order * order);
  for (const design of designs) {
    const product = multiply(transpose(design, visits), multiply(precision, design, visits), visits);
    product.forEach((entry, at) => (bread[at] += entry));
  }
  const direction = Float64Array.from(effectContrast(choice, "end", end));
  solveCholesky(factor(bread, order), order, direction);
  return weightedMoment(study, (cell) => {
    const agreeing = designs.filter((_, regime) => curves.regimes[regime].cells.includes(cell));
    const loadings = times.map((_, visit) => sumOf(agreeing, (design) => dot(direction, design, visit * order)));
    return quadraticForm(precision, loadings);
  });
}

/** What takes the place of F. At three like visits the sandwich is Seewald's sharp form. */
export const repeatedFactor = (study: SmartTrial, correlationAt: (lag: number) => number): number =>
  hasThreeLikeVisits(study) && study.bound === "conservative"
    ? smartFactor(study) * (1 - correlationAt(1) ** 2)
    : sandwichFactor(study, correlationAt);
