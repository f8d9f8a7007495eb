// Math.exp is a call out of compiled code, with branches that random arguments keep mispredicting. This is
// faster, and within two roundings of it.

const perUnit = 64;
const reach = 32;
const middle = reach * perUnit;
const knots = new Float64Array(2 * middle + 1).map((_, at) => Math.exp((at - middle) / perUnit));

export function exp(x: number): number {
  if (!(Math.abs(x) < reach)) return Math.exp(x);
  const nearest = (x * perUnit + (middle + 0.5)) | 0;
  const rest = x - (nearest - middle) / perUnit;
  const square = rest * rest;
  const growth = rest + square * (1 / 2 + rest * (1 / 6) + square * (1 / 24 + rest * (1 / 120) + square * (1 / 720)));
  return knots[nearest] + knots[nearest] * growth;
}
