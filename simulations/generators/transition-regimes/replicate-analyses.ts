import type { Estimator, ReplicateAnalysis, TestPlan } from "../../../src/estimators/estimator.ts";
import { courseColumns, type Courses } from "../../../src/estimators/transition-regimes/courses.ts";
import type { TransitionOptions } from "../../../src/estimators/transition-regimes/options.ts";
import { regimeOf } from "../../../src/estimators/transition-regimes/regimes.ts";
import {
  courseWeights,
  noDeaths,
  weightedMean,
  weightedSe,
} from "../../../src/estimators/transition-regimes/weighted.ts";
import { waldTest } from "../../../src/estimators/wald.ts";
import { FitError } from "../../../src/study/errors.ts";
import type { Analysis } from "../../../src/study/results.ts";
import type { Table } from "../../../src/table/table.ts";

const notes = new Map([
  ["not-converged", "The sampler had not settled."],
  ["far-from-data", "The prior's variance raised the means."],
]);

/** One term of the whole fit. Each trial has its own random draws, and a regime's mean is tested against nothing. */
export function fitAnalysis(
  estimator: Estimator,
  analysis: Analysis,
  term: string,
  test: TestPlan,
): ReplicateAnalysis<Table> {
  const wald = waldTest(test);
  return (table, stream) => {
    const { estimates, warnings } = estimator.fit(table, { ...analysis, seed: stream().index(2 ** 32) });
    if (!Object.hasOwn(estimates, term)) throw new FitError(noDeaths);
    const { estimate, se, lower, upper, scale } = estimates[term];
    const result = { estimate, se, lower, upper, notes: warnings.flatMap(({ code }) => notes.get(code) ?? []) };
    if (scale === "value" || se === undefined || lower === undefined || upper === undefined) return result;
    return { ...result, rejects: test.sides === 2 ? lower > 0 || upper < 0 : wald(estimate, se, Infinity).rejects };
  };
}

/** Weighting on the generated courses themselves, for just the regimes that are judged. */
export function weightedAnalysis(
  options: TransitionOptions,
  names: readonly string[],
  test: TestPlan,
): ReplicateAnalysis<Courses> | undefined {
  const readsAsGenerated = options.covariates.join() === "x" && courseColumns.every((key) => options[key] === key);
  if (options.estimator !== "normalized-ipw" || !readsAsGenerated) return undefined;
  const wald = waldTest(test);
  const regimes = names.map(regimeOf);
  return (courses) => {
    const weights = courseWeights(courses, options);
    const means = regimes.map((regime) => weightedMean(courses, weights, regime));
    if (means.some(({ deaths }) => deaths < 2)) throw new FitError(noDeaths);
    const [first, second] = [means[0], means.at(1)];
    const result = wald(first.estimate - (second?.estimate ?? 0), weightedSe(first, second), Infinity);
    return second ? result : { ...result, rejects: undefined };
  };
}
