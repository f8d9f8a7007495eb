// The variance of the difference at the last visit, when the outcome is measured repeatedly (Seewald et al., 2020).
import { effectContrast, trajectoriesOf, writePrecision } from "../../src/estimators/smart/trajectories.ts";
import { dot, factorCholesky, solveCholesky } from "../../src/numerics/cholesky.ts";
import { multiply, quadraticForm, transpose } from "../../src/numerics/matrices.ts";
import { sumOf } from "../../src/numerics/sums.ts";
import { refuse } from "../../src/study/errors.ts";
import { ensured } from "../../src/study/validate.ts";
import { smartFactor, weightedMoment } from "../shared/smart/plan.ts";
import type { Smart } from "./inputs.ts";

/** Whether the schedule is the one for which Seewald et al. give closed forms. */
export const hasThreeLikeVisits = ({ times, correlation }: Smart): boolean =>
  times?.length === 3 && correlation === "exchangeable";

/** c′B⁻¹MB⁻¹c for the embedded model, for a standard deviation of 1. */
export function sandwichVariance(study: Smart): number {
  const times = ensured(study.times);
  const choice = { ...study, model: "embedded" } as const;
  const curves = trajectoriesOf(choice);
  const order = curves.termNames.length;
  const precision = new Float64Array(times.length ** 2);
  writePrecision(ensured(study.correlation), ensured(study.iac), [...times.keys()], precision);

  const designs = curves.regimes.map((regime) => times.flatMap((time) => curves.termsAt(regime, time)));
  const bread = new Float64Array(order * order);
  for (const design of designs) {
    const product = multiply(transpose(design, times.length), multiply(precision, design, times.length), times.length);
    product.forEach((entry, at) => (bread[at] += entry));
  }
  if (!factorCholesky(bread, order)) {
    refuse("iac", `\`iac\` is ${study.iac}, which with these \`times\` leaves the model singular. Lower it.`);
  }
  const direction = Float64Array.from(effectContrast(choice, "end", times[times.length - 1]));
  solveCholesky(bread, order, direction);
  return weightedMoment(study, (cell) => {
    const agreeing = designs.filter((_, regime) => curves.regimes[regime].cells.includes(cell));
    const loadings = times.map((_, visit) => sumOf(agreeing, (design) => dot(direction, design, visit * order)));
    return quadraticForm(precision, loadings);
  });
}

/** What takes the place of F·v. */
export function longitudinalVariance(study: Smart): number {
  if (!hasThreeLikeVisits(study)) return sandwichVariance(study);
  const rho = ensured(study.iac);
  const factor = smartFactor(study);
  if (study.bound === "conservative") return factor * (1 - rho ** 2);
  const firstStage = 1 / study.allocation + 1 / (1 - study.allocation);
  return ((1 - rho) * (factor * (1 + 2 * rho) + firstStage * rho ** 2)) / (1 + rho);
}
