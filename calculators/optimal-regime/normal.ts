// Rose (2019), section 2.2.1: sizes in closed form from σ*, the SD of √n times the error of the estimated value.
import { levelOf } from "../../src/estimators/regime/value/value-test-keys.ts";
import { normalCdf, normalQuantile } from "../../src/numerics/distributions.ts";
import { roundUp } from "../../src/numerics/rounding.ts";
import { ensured } from "../../src/study/validate.ts";
import { criteriaOf, type Criterion } from "../shared/regime-criteria.ts";
import { gainOf, stagesOf, type OptimalRegime } from "./inputs.ts";

/** A criterion is met once its scale, η or ε, is this many standard errors. */
const errorsNeeded = (study: OptimalRegime, criterion: Criterion): number =>
  criterion === "power"
    ? normalQuantile(study.power) - normalQuantile(levelOf(study))
    : normalQuantile(study.toleranceProbability);

export const scaleOf = (study: OptimalRegime, criterion: Criterion): number =>
  criterion === "power" ? gainOf(study) : ensured(study.valueTolerance);

const standardError = ({ n, attrition }: OptimalRegime, valueSd: number): number =>
  valueSd / Math.sqrt(n * (1 - attrition));

/** The number to enrol, unrounded. */
export const exactSize = (study: OptimalRegime, valueSd: number, criterion: Criterion): number =>
  ((errorsNeeded(study, criterion) * valueSd) / scaleOf(study, criterion)) ** 2 / (1 - study.attrition);

/**
 * With fewer than 8 rows for each second-stage coefficient the test exceeds its level: twice over at 2 rows each.
 * Only the `share` who are randomised again count.
 */
export function fewestAnalysed(study: OptimalRegime, share = 1): number {
  const { main, contrast } = stagesOf(study)[1];
  return roundUp((8 * (main.length + contrast.length + 2)) / share);
}

export const fewestEnrolled = (study: OptimalRegime, share = 1): number =>
  roundUp(fewestAnalysed(study, share) / (1 - study.attrition));

export function normalChance(study: OptimalRegime, valueSd: number, criterion: Criterion): number {
  const signal = scaleOf(study, criterion) / standardError(study, valueSd);
  return normalCdf(criterion === "power" ? signal + normalQuantile(levelOf(study)) : signal);
}

/** Whatever the study solves for. */
export function normalAnswer(study: OptimalRegime, valueSd: number, share = 1): { value: number; exact?: number } {
  if (study.solveFor === "power") return { value: normalChance(study, valueSd, "power") };
  if (study.solveFor === "n") {
    const exact = Math.max(...criteriaOf(study).map((criterion) => exactSize(study, valueSd, criterion)));
    return { value: Math.max(roundUp(exact), fewestEnrolled(study, share)), exact };
  }
  const value =
    errorsNeeded(study, study.solveFor === "valueTolerance" ? "near-optimal" : "power") * standardError(study, valueSd);
  return { value, exact: value };
}
