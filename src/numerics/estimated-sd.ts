// Means over s = √(χ²/df), the ratio of an estimated standard deviation to the true one.
import { integrate, type Rule } from "./quadrature.ts";

/** The density of u = ln s, over that at its mode. */
const kernel = (u: number, df: number): number => Math.exp(df * (u - Math.expm1(2 * u) / 2));

/**
 * For a smooth function of s. The nodes are even in ln s, where the density is so smooth that their plain sum converges
 * faster than any power of the step.
 */
export function estimatedSdRule(df: number): Rule {
  if (df > 1e8) return { nodes: Float64Array.of(1), weights: Float64Array.of(1) };
  const step = Math.min(0.12, 0.9 / Math.sqrt(2 * df));
  const logs: number[] = [];
  for (let u = 0; kernel(u, df) > 1e-9; u -= step) logs.unshift(u);
  for (let u = step; kernel(u, df) > 1e-9; u += step) logs.push(u);
  const total = logs.reduce((sum, u) => sum + kernel(u, df), 0);
  return { nodes: Float64Array.from(logs, Math.exp), weights: Float64Array.from(logs, (u) => kernel(u, df) / total) };
}

/** For a function that is 0 from `most` up, and may have a kink there. */
export function meanOverSdUpTo(f: (s: number) => number, df: number, most: number): number {
  const spread = 1 / Math.sqrt(2 * df);
  const [from, to] = [-7 * spread - 25 / df, 7 * spread];
  const upTo = (g: (s: number) => number, end: number): number =>
    end > from ? integrate((u) => (g(Math.exp(u)) * kernel(u, df)) / spread, from, end, 1e-10) : 0;
  return upTo(f, Math.min(to, Math.log(most))) / upTo(() => 1, to);
}
