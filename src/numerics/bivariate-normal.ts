import { normalCdf } from "./distributions.ts";
import { integrate } from "./quadrature.ts";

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
