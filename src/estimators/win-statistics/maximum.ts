// The larger of two correlated t (or normal) statistics.
import { tCdf, tQuantile } from "../../numerics/distributions.ts";
import { integrate } from "../../numerics/quadrature.ts";
import { findRoot } from "../../numerics/roots.ts";

/**
 * The chance under the null that either statistic exceeds `limit`, in absolute value if two-sided. At a correlation of
 * 1 it is one statistic's tail; its slope in arcsin(correlation) has a closed form, which is integrated from there.
 */
export function maximumTail(limit: number, correlation: number, df: number, sides: 1 | 2): number {
  const single = sides * tCdf(-limit, df);
  const kernel = (spread: number): number => {
    const distance = (2 * limit * limit) / Math.max(spread, 1e-300);
    return Math.exp(df === Infinity ? -distance / 2 : (-df / 2) * Math.log1p(distance / df));
  };
  const slope = (angle: number): number =>
    sides * kernel(1 + Math.sin(angle)) - (sides === 2 ? 2 * kernel(1 - Math.sin(angle)) : 0);
  const from = Math.asin(Math.max(-1, Math.min(1, correlation)));
  return Math.min(1, single + integrate(slope, from, Math.PI / 2, 1e-10 * single) / (2 * Math.PI));
}

export function maximumCriticalValue(alpha: number, correlation: number, df: number, sides: 1 | 2): number {
  // It lies between one statistic's critical value and Bonferroni's.
  const [lower, upper] = [-tQuantile(alpha / sides, df), -tQuantile(alpha / sides / 2, df)];
  return findRoot(
    (limit) => maximumTail(limit, correlation, df, sides) - alpha,
    0.99 * lower - 0.01,
    1.01 * upper,
    1e-10,
  );
}
