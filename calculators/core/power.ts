import { noncentralTTail, tCdf, tQuantile } from "../../src/numerics/distributions.ts";

/** The literature of each design has its own habits on the far tail and on t; the result names those in use. */
export interface PowerTest {
  readonly alpha: number;
  readonly sides: 1 | 2;
  /** Infinity for a z test. */
  readonly df: number;
  /** Whether a two-sided rejection in the wrong direction counts towards power. */
  readonly farTail: boolean;
  /** `central` shifts a central t, which is the common approximation. */
  readonly t: "noncentral" | "central";
}

/** With both tails. */
export const zTest = ({ alpha, sides }: { readonly alpha: number; readonly sides: 1 | 2 }): PowerTest => ({
  alpha,
  sides,
  df: Infinity,
  farTail: true,
  t: "central",
});

/** What the recommended analysis may lose against a formula before a planner is warned. */
export const tolerableShortfall = 0.02;

export const criticalValue = ({ alpha, sides, df }: Pick<PowerTest, "alpha" | "sides" | "df">): number =>
  -tQuantile(alpha / sides, df);

function chanceBeyond(critical: number, signal: number, test: PowerTest): number {
  const beyond = (shift: number): number =>
    test.t === "noncentral" ? noncentralTTail(critical, test.df, shift) : tCdf(shift - critical, test.df);
  return test.farTail && test.sides === 2 ? Math.min(1, beyond(signal) + beyond(-signal)) : beyond(signal);
}

/** The power of a Wald test when the effect lies `signal` standard errors from the null, on either side. */
export const waldPower = (signal: number, test: PowerTest): number =>
  chanceBeyond(criticalValue(test), Math.abs(signal), test);

/** What a formula knows of one test of one effect. Whatever builds on a power, such as a second look, builds on this. */
export interface Comparison extends Pick<PowerTest, "df" | "farTail" | "t"> {
  /** What the estimate is expected to be, less its null value. */
  readonly effect: number;
  /** One over the estimate's variance. */
  readonly information: number;
  /** One over the variance that the test divides by, if that is another. */
  readonly testInformation?: number;
  /** What a continuity correction takes from the estimate before it is tested. */
  readonly correction?: number;
  /** Where a test of one side rejects. The default is the effect's own side. */
  readonly side?: 1 | -1;
}

export function powerOf(comparison: Comparison, { alpha, sides }: Pick<PowerTest, "alpha" | "sides">): number {
  const { effect, information, testInformation = information, df, side = effect < 0 ? -1 : 1 } = comparison;
  const signal = effect === 0 ? 0 : side * effect * Math.sqrt(information);
  const stretch = testInformation === information ? 1 : Math.sqrt(information / testInformation);
  const shift = comparison.correction ? comparison.correction * Math.sqrt(information) : 0;
  return chanceBeyond(stretch * criticalValue({ alpha, sides, df }) + shift, signal, { ...comparison, alpha, sides });
}

export interface TestDetails {
  readonly df?: number;
  readonly distribution: "normal" | "noncentral-t" | "central-t";
  readonly farTail: boolean;
  readonly rejectionSide: "both" | "upper" | "lower";
}

/** For a result's `details`. `effect` is measured from the null. */
export function testDetails(test: PowerTest, effect: number): TestDetails {
  const isT = Number.isFinite(test.df);
  return {
    ...(isT && { df: test.df }),
    distribution: isT ? `${test.t}-t` : "normal",
    farTail: test.farTail && test.sides === 2,
    rejectionSide: test.sides === 2 ? "both" : effect < 0 ? "lower" : "upper",
  };
}
