import { findRoot } from "../../numerics/roots.ts";

/** Control, then treated. */
export type ByArm = readonly [control: number, treated: number];

export const riskDifferenceVariance = ([p0, p1]: ByArm, [n0, n1]: ByArm): number =>
  (p0 * (1 - p0)) / n0 + (p1 * (1 - p1)) / n1;

/** The likeliest risks that differ by `margin` (Farrington and Manning 1990). With no margin, the pooled risk. */
export function restrictedRisks([p0, p1]: ByArm, [n0, n1]: ByArm, margin: number): ByArm {
  const pooled = (n0 * p0 + n1 * p1) / (n0 + n1);
  if (margin === 0) return [pooled, pooled];
  const part = (n: number, p: number, q: number): number => (n * (p - q)) / (q * (1 - q));
  const score = (q: number): number => part(n0, p0, q) + part(n1, p1, q + margin);
  const [lowest, highest] = [Math.max(0, -margin) + 1e-13, Math.min(1, 1 - margin) - 1e-13];
  const control = score(lowest) <= 0 ? lowest : score(highest) >= 0 ? highest : findRoot(score, lowest, highest, 1e-14);
  return [control, control + margin];
}

/** Farrington and Manning's statistic. Undefined if, with no margin, everyone has the same outcome. */
export function riskScore(risks: ByArm, sizes: ByArm, margin: number): number | undefined {
  const variance = riskDifferenceVariance(restrictedRisks(risks, sizes, margin), sizes);
  return variance > 0 ? (risks[1] - risks[0] - margin) / Math.sqrt(variance) : undefined;
}

/** The margins that this test does not reject. */
export function riskScoreInterval(risks: ByArm, sizes: ByArm, critical: number): { lower: number; upper: number } {
  const [lower, upper] = [-1, 1].map((side) => {
    const excess = (margin: number): number => -side * (riskScore(risks, sizes, margin) ?? 0) - critical;
    const end = side * (1 - 1e-9);
    return excess(end) > 0 ? findRoot(excess, risks[1] - risks[0], end, 1e-9) : side;
  });
  return { lower, upper };
}
