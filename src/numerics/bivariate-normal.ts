import { normalCdf } from "./distributions.ts";
import { gaussLegendre, integrate } from "./quadrature.ts";

/** P(X ≤ x, Y ≤ y) for standard normals, by Sheppard's integral of the density over the angle arcsin(correlation). */
export function bivariateNormalCdf(x: number, y: number, correlation: number): number {
  const [pX, pY] = [normalCdf(x), normalCdf(y)];
  const [least, most] = [Math.max(0, pX + pY - 1), Math.min(pX, pY)];
  if (correlation >= 1 || !Number.isFinite(x) || !Number.isFinite(y)) return most;
  if (correlation <= -1) return least;
  const density = (angle: number): number =>
    Math.exp(-(((x - y * Math.sin(angle)) / Math.cos(angle)) ** 2 + y * y) / 2);
  const excess = integrate(density, 0, Math.asin(correlation), 1e-14) / (2 * Math.PI);
  return Math.min(most, Math.max(least, pX * pY + excess));
}

/**
 * The same within 1e-8 and many times faster, for scoring whole populations. The variable is the tangent of half the
 * angle, which needs no trigonometry, and in which a short rule is enough until the correlation nears ±1.
 */
export function quickBivariateNormalCdf(x: number, y: number, correlation: number): number {
  const size = Math.abs(correlation);
  if (!(size <= 0.99 && Math.abs(x) + Math.abs(y) < 1e6)) return bivariateNormalCdf(x, y, correlation);
  const { nodes, weights } = gaussLegendre(size < 0.8 ? 7 : size < 0.93 ? 12 : 24);
  const half = correlation / (1 + Math.sqrt(1 - size * size)) / 2;
  let total = 0;
  for (let node = 0; node < nodes.length; node++) {
    const tangent = half * (1 + nodes[node]);
    const secant = 1 + tangent * tangent;
    const distance = (x * secant - 2 * y * tangent) / (2 - secant);
    total += (weights[node] * Math.exp(-(distance * distance + y * y) / 2)) / secant;
  }
  return normalCdf(x) * normalCdf(y) + (half * total) / Math.PI;
}
