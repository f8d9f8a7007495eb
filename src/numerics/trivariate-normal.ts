import { quickBivariateNormalCdf } from "./bivariate-normal.ts";
import { normalCdf } from "./distributions.ts";
import { integrateSmooth } from "./quadrature.ts";

type Three = readonly [number, number, number];

/** How fast the chance grows with the correlation a of X and Y: their density, times the chance of Z given both. */
function growth(x: number, y: number, z: number, a: number, b: number, c: number): number {
  const left = 1 - a * a;
  const determinant = Math.max(1e-300, left - b * b - c * c + 2 * a * b * c);
  const mean = (x * (b - a * c) + y * (c - a * b)) / left;
  const density = Math.exp(-(x * x - 2 * a * x * y + y * y) / (2 * left)) / (2 * Math.PI * Math.sqrt(left));
  return density * normalCdf((z - mean) / Math.sqrt(determinant / left));
}

/**
 * P(X ≤ x, Y ≤ y, Z ≤ z) for standard normals with the correlations of XY, XZ and YZ. It starts from an independent X,
 * and integrates Plackett's derivative as X's correlations grow to theirs.
 */
export function trivariateNormalCdf([x, y, z]: Three, [xy, xz, yz]: Three): number {
  if (Math.min(x, y, z) === -Infinity) return 0;
  if (x === Infinity) return quickBivariateNormalCdf(y, z, yz);
  if (y === Infinity) return quickBivariateNormalCdf(x, z, xz);
  if (z === Infinity) return quickBivariateNormalCdf(x, y, xy);
  // The share t = 1 − v² of the way crowds the nodes at the end, where high correlations make the integrand steep.
  const rate = (v: number): number => {
    const [a, b] = [(1 - v * v) * xy, (1 - v * v) * xz];
    return 2 * v * (xy * growth(x, y, z, a, b, yz) + xz * growth(x, z, y, b, a, yz));
  };
  return normalCdf(x) * quickBivariateNormalCdf(y, z, yz) + integrateSmooth(rate, 0, 1, 24);
}
