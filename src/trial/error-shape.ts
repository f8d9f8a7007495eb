// The shape of a person's own error. Every shape has a mean of 0 and a variance of 1, so the estimand is unchanged.
import type { Stream } from "../random/stream.ts";
import type { Departures } from "./keys.ts";

export type ErrorDrawer = (stream: Stream) => number;

/** Nearer 0 than this, the gamma's shape is so large that rounding would outweigh its skewness. */
const leastSkewness = 1e-4;

export const hasNormalErrors = ({ skewness = 0, tailDf }: Departures): boolean =>
  Math.abs(skewness) < leastSkewness && tailDf === undefined;

const drawNormal: ErrorDrawer = (stream) => stream.normal();

export function errorDrawer(departures: Departures): ErrorDrawer {
  const { skewness = 0, tailDf: df } = departures;
  if (hasNormalErrors(departures)) return drawNormal;
  // t × √((ν − 2)/ν), where t = Z/√(χ²/ν).
  if (df !== undefined) return (stream) => stream.normal() * Math.sqrt((df - 2) / stream.chiSquare(df));
  const shape = 4 / skewness ** 2;
  return (stream) => (Math.sign(skewness) * (stream.gamma(shape) - shape)) / Math.sqrt(shape);
}
