// The analysis of a family of tests in a generated trial: each by its own method, and then all by the rule.
import type { Members, ResolvedFamily } from "../../../../calculators/shared/additions/family/family.ts";
import type { ReplicateAnalysis, ReplicateResult, TestPlan } from "../../../../src/estimators/estimator.ts";
import { adjustedPs, type MultiplicityRule } from "../../../../src/estimators/multiplicity/rules.ts";
import { estimatorOf } from "../../../../src/estimators/registry.ts";
import { tCdf } from "../../../../src/numerics/distributions.ts";
import { InputError } from "../../../../src/study/errors.ts";
import type { Analysis, Details } from "../../../../src/study/results.ts";
import type { Table } from "../../../../src/table/table.ts";
import type { Hypothesis } from "../../../../src/trial/stage.ts";
import { termAnalysis } from "../../../engine/term-analysis.ts";
import type { Observed, Target } from "../../generator.ts";

/** A family as nature has it, and as it was planned. */
export interface Family {
  readonly study: ResolvedFamily;
  readonly actual: Members;
  readonly planned: Members;
}

export function familyOf(study: ResolvedFamily, plan: ResolvedFamily): Family {
  const planned = plan.members();
  return { study, planned, actual: plan.truth && !study.truth ? study.members(plan.asGiven) : planned };
}

/** One test of a family. */
export interface MemberTest {
  readonly target: Target<never>;
  readonly plan: TestPlan;
  readonly analyse: ReplicateAnalysis<Table>;
}

export function memberTest(
  analysis: Analysis,
  target: Target<never>,
  { alpha, sides }: TestPlan,
  side: 1 | -1,
): MemberTest {
  const [estimator, plan] = [estimatorOf(analysis.method), { alpha, sides, side, nullValue: target.nullValue ?? 0 }];
  const analyse =
    estimator.replicateAnalysis?.(analysis, plan) ?? termAnalysis(estimator, analysis, target.term ?? "effect", plan);
  return { target, plan, analyse };
}

/** The least level at which the test rejects. */
function pOf({ target, plan: { sides, side } }: MemberTest, { statistic, df = Infinity }: ReplicateResult): number {
  if (statistic === undefined)
    throw new InputError({ message: "It gives no single test statistic, so it cannot be one of several tests." });
  return sides * tCdf(sides === 2 && !target.isOneSided ? -Math.abs(statistic) : -side * statistic, df);
}

/** `dunnett` adjusts one p-value, and is asked only where Bonferroni's bounds leave the verdict open. */
export function familyResult(
  { study, actual, planned }: Family,
  [rule, hypothesis]: readonly [MultiplicityRule, Hypothesis],
  tests: readonly MemberTest[],
  results: readonly ReplicateResult[],
  dunnett: (p: number) => number = (p) => p,
): ReplicateResult {
  const [{ alpha }, ps] = [tests[0].plan, results.map((result, j) => pOf(tests[j], result))];
  const isOpen = (p: number): boolean => p < alpha && p * ps.length >= alpha;
  const rejected = adjustedPs(rule, ps, (p) => (isOpen(p) ? dunnett(p) : p)).map((p) => p < alpha);
  const [any, all] = [rejected.includes(true), !rejected.includes(false)];
  // One outcome with no effect is enough to make a claim for all of them false, so only that claim is counted.
  if (hypothesis === "null")
    return { ...results[planned.leading], rejects: study.outcomes && study.success === "all" ? all : any };

  const figures: Record<string, number> = { powerAny: Number(any), powerAll: Number(all) };
  if (new Set(actual.hasEffect).size > 1)
    figures.partialNullError = Number(rejected.some((is, j) => is && !actual.hasEffect[j]));
  results.forEach(({ estimate, lower, upper }, j) => {
    const { truth } = tests[j].target;
    figures[`comparisons.${j}.power`] = Number(rejected[j]);
    if (typeof truth !== "number" || estimate === undefined) return;
    figures[`comparisons.${j}.bias`] = estimate - truth;
    if (lower !== undefined && upper !== undefined)
      figures[`comparisons.${j}.coverage`] = Number(lower <= truth && truth <= upper);
  });
  return { ...results[planned.leading], rejects: { each: rejected[actual.leading], any, all }[study.success], figures };
}

/** The leading test's, which is the one whose estimate a simulation follows. */
export function familyTarget({ study, planned }: Family, targets: readonly Target<never>[]): Target<unknown> {
  const own = targets[planned.leading] as Target<unknown>;
  const countsOne = study.outcomes !== undefined && study.success === "all";
  const isOneSided = countsOne ? own.isOneSided : targets.every((each) => each.isOneSided);
  const isUnadjusted = study.multiplicity === "none" && !countsOne;
  return {
    ...own,
    isOneSided,
    hasNull: targets.every(({ hasNull }) => hasNull),
    ...(isUnadjusted && { levelFactor: (planned.familywiseError / study.alpha) * (isOneSided ? study.sides : 1) }),
  };
}

export const familyDetails = (
  { planned }: Family,
  targets: readonly Target<never>[],
  { figures }: Observed,
): Details => ({
  comparisons: Object.fromEntries(
    planned.names.map((name, j) => {
      const [power, bias, coverage] = ["power", "bias", "coverage"].map(
        (figure) => figures[`comparisons.${j}.${figure}`]?.mean,
      );
      return [name, { power, truth: targets[j].truth, bias, coverage }];
    }),
  ),
});
