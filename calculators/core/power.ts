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

/** The power of a Wald test when the effect lies `signal` standard errors from the null, on either side. */
export function waldPower(signal: number, test: PowerTest): number {
  const critical = criticalValue(test);
  const beyond = (shift: number): number =>
    test.t === "noncentral" ? noncentralTTail(critical, test.df, shift) : tCdf(shift - critical, test.df);
  const near = beyond(Math.abs(signal));
  return test.farTail && test.sides === 2 ? Math.min(1, near + beyond(-Math.abs(signal))) : near;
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
