import { normalQuantile, tCdf, tQuantile } from "../numerics/distributions.ts";
import type { Estimate, Scale } from "../study/results.ts";
import type { TestPlan, ReplicateResult } from "./estimator.ts";

/** A two-sided Wald interval and test; a `df` of Infinity means z. With no standard error there is neither. */
export function waldEstimate(estimate: number, se: number, df: number, alpha: number, scale: Scale): Estimate {
  if (se === 0) return { estimate, se, scale };
  const margin = -tQuantile(alpha / 2, df) * se;
  return {
    estimate,
    se,
    ...(Number.isFinite(df) && { df }),
    lower: estimate - margin,
    upper: estimate + margin,
    p: 2 * tCdf(-Math.abs(estimate) / se, df),
    scale,
  };
}

/** One arm's or regime's own level, with a z interval. That it is 0 is no hypothesis of interest. */
export const levelEstimate = (estimate: number, se: number, alpha: number): Estimate => ({
  ...waldEstimate(estimate, se, Infinity, alpha, "value"),
  p: undefined,
});

/** The normal statistic that has this two-sided p-value, on the side of `sign`. */
export const statisticOf = (p: number, sign: number): Pick<ReplicateResult, "statistic" | "df"> => ({
  statistic: -Math.sign(sign) * normalQuantile(Math.max(1e-300, p / 2)),
  df: Infinity,
});

/** The same test for many trials. It remembers its critical values, which cost more than most fits. */
export function waldTest({
  alpha,
  sides,
  side,
  nullValue,
}: TestPlan): (estimate: number, se: number, df: number) => ReplicateResult {
  const known = new Map<number, { interval: number; test: number }>();
  return (estimate, se, df) => {
    let critical = known.get(df);
    if (!critical) {
      if (known.size > 1000) known.clear();
      known.set(df, (critical = { interval: -tQuantile(alpha / 2, df), test: -tQuantile(alpha / sides, df) }));
    }
    const distance = sides === 2 ? Math.abs(estimate - nullValue) : side * (estimate - nullValue);
    return {
      estimate,
      se,
      lower: estimate - critical.interval * se,
      upper: estimate + critical.interval * se,
      rejects: se > 0 && distance > critical.test * se,
      statistic: se > 0 ? (estimate - nullValue) / se : 0,
      df,
    };
  };
}
