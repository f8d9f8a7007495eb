// The mean of a normal variable's absolute value. A simulated regime needs it for each of many thousand people, so it
// is read from a table by cubic Hermite interpolation, with an error below 1e-10 standard deviations.
import { normalCdf, normalDensity } from "./distributions.ts";

const perUnit = 128;
const reach = 7;
const exact = (z: number): [value: number, slope: number] => {
  const slope = 1 - 2 * normalCdf(-z);
  return [2 * normalDensity(z) + z * slope, slope / perUnit];
};
const cubics = new Float64Array(4 * reach * perUnit);
for (let piece = 0; piece < reach * perUnit; piece++) {
  const [[from, start], [to, end]] = [exact(piece / perUnit), exact((piece + 1) / perUnit)];
  cubics.set([from, start, 3 * (to - from) - 2 * start - end, 2 * (from - to) + start + end], 4 * piece);
}

/** E|N(mean, sd²)|. */
export function meanAbsolute(mean: number, sd: number): number {
  const position = (Math.abs(mean) / sd) * perUnit;
  if (!(position < reach * perUnit)) return Math.abs(mean);
  const piece = position | 0;
  const t = position - piece;
  const at = 4 * piece;
  return sd * (cubics[at] + t * (cubics[at + 1] + t * (cubics[at + 2] + t * cubics[at + 3])));
}
