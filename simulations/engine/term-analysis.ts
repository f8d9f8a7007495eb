import type { Estimator, ReplicateAnalysis, TestPlan } from "../../src/estimators/estimator.ts";
import { statisticOf, waldTest } from "../../src/estimators/wald.ts";
import { InputError, show } from "../../src/study/errors.ts";
import type { Analysis } from "../../src/study/results.ts";
import { suggestion } from "../../src/study/suggest.ts";
import type { Table } from "../../src/table/table.ts";

/** Tests one term of a method's ordinary fit: by its p-value, else by its interval. A ratio is taken as its log. */
export function termAnalysis(
  estimator: Estimator,
  analysis: Analysis,
  term: string,
  test: TestPlan,
): ReplicateAnalysis<Table> {
  const { alpha, sides, side, nullValue } = test;
  const wald = waldTest(test);
  return (table) => {
    const { estimates } = estimator.fit(table, analysis);
    if (!Object.hasOwn(estimates, term)) {
      throw new InputError({
        message: `The fit has no term ${show(term)}. ${suggestion(term, Object.keys(estimates))}`,
      });
    }
    const { se, df = Infinity, p, scale, ...found } = estimates[term];
    const rescaled = (value: number): number => (scale === "ratio" ? Math.log(value) : value);
    const estimate = rescaled(found.estimate);
    const [lower, upper] = [found.lower, found.upper].map((limit) =>
      limit === undefined ? undefined : rescaled(limit),
    );

    let rejects: boolean | undefined;
    if (p !== undefined && nullValue === 0) rejects = sides === 2 ? p < alpha : p / 2 < alpha && side * estimate > 0;
    else if (sides === 2 && lower !== undefined && upper !== undefined)
      rejects = nullValue < lower || upper < nullValue;
    else if (se !== undefined) rejects = wald(estimate, se, df).rejects;
    const statistic =
      p !== undefined && nullValue === 0
        ? statisticOf(p, estimate)
        : se && { statistic: (estimate - nullValue) / se, df };
    return { estimate, se, lower, upper, rejects, ...(statistic || {}) };
  };
}
