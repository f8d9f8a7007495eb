// The last steps of nearly every formula: from an effect δ and its variance V to the power P.
import { criticalValue, type Comparison, type TestDetails } from "../../calculators/core/power.ts";
import { formatShare } from "../../src/study/format.ts";
import type { StudyCore } from "../../src/study/results.ts";
import { aside, given, step, type Step } from "../equations/steps.ts";

export const differs = (a: number, b: number): boolean => Math.abs(a - b) > 1e-8 * Math.abs(b);

/** For a design whose formula has no `comparison` of its own. */
export const comparisonFrom = (
  effect: number,
  variance: number,
  { df = Infinity, farTail, distribution }: TestDetails,
): Comparison => ({
  effect,
  information: 1 / variance,
  df,
  farTail,
  t: distribution === "central-t" ? "central" : "noncentral",
});

interface Earlier {
  /** The values of δ and V, if the planned test may have others. */
  readonly effect?: number;
  readonly variance?: number;
  /** Completes "the variance, " for such a test. */
  readonly how?: string;
  /** Formulas for the variance that the test divides by. */
  readonly testVariance?: readonly string[];
}

function lastSteps({ df, t, farTail }: Comparison, c: string, hasFarTail: boolean): Step[] {
  const both = (near: string, far: string): string => (farTail && hasFarTail ? `${near} + ${far}` : near);
  if (df === Infinity)
    return [
      step("P", "the power, with Φ the standard normal distribution function,", both(`Φ(λ - ${c})`, `Φ(-λ - ${c})`)),
    ];
  if (t === "central")
    return [
      step(
        "P",
        "the power, with T the distribution function of t on ν degrees of freedom,",
        both(`T(λ - ${c}, ν)`, `T(-λ - ${c}, ν)`),
      ),
    ];
  return [
    step(
      "P",
      "the power, with T the distribution function of t on ν degrees of freedom with noncentrality λ,",
      both(`1 - T(${c}, ν, λ)`, `T(-${c}, ν, λ)`),
    ),
    aside(step("Q", "its normal approximation, for a check by hand,", `Φ((λ - ${c}) / sqrt(1 + ${c}^2 / (2 * ν)))`)),
  ];
}

export function powerSteps({ alpha, sides = 2 }: StudyCore, comparison: Comparison, earlier: Earlier = {}): Step[] {
  const { effect, information, testInformation = information, df } = comparison;
  const how = earlier.how ? `, ${earlier.how}` : "";
  const δ = differs(Math.abs(earlier.effect ?? effect), Math.abs(effect)) ? "δ_1" : "δ";
  const V = differs(earlier.variance ?? 1 / information, 1 / information) ? "V_1" : "V";
  const isStretched = differs(testInformation, information);
  const critical = criticalValue({ alpha, sides, df });
  const distribution = df === Infinity ? "the standard normal distribution" : "t on ν degrees of freedom";
  const testVariance = "the variance that the test divides by";
  // Rejection on the wrong side is shown only where it would change the fourth decimal.
  const hasFarTail = sides === 2 && Math.abs(effect) * Math.sqrt(information) + critical < (df < 30 ? 6 : 4.2);
  return [
    given("δ_1", `the effect as the planned test sees it${how}`, effect),
    given("V_1", `the variance of the effect as the planned test sees it${how}`, 1 / information),
    earlier.testVariance
      ? step("V_0", testVariance, earlier.testVariance, 1 / testInformation)
      : given("V_0", testVariance + how, 1 / testInformation),
    ...(df === Infinity ? [] : [given("ν", "the degrees of freedom", df)]),
    given("c", `the ${formatShare(1 - alpha / sides)} point of ${distribution}`, critical),
    step("λ", "the effect in standard errors", `abs(${δ}) / sqrt(${V})`),
    step("c_1", "the critical value in the same units", `c * sqrt(V_0 / ${V})`),
    ...lastSteps(comparison, isStretched ? "c_1" : "c", hasFarTail),
  ];
}

/** n, from the number enrolled. */
export const analysedSteps = (enrolled: number, attrition = 0): Step[] =>
  attrition > 0
    ? [
        given("N", "the participants enrolled", enrolled),
        given("a", "the share lost", attrition),
        step("n", "the number analysed", "N * (1 - a)"),
      ]
    : [given("n", "the number of participants", enrolled)];
