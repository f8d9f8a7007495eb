import { normalCdf } from "./distributions.ts";

export const logNormalDensity = (z: number): number => (-z * z - Math.log(2 * Math.PI)) / 2;

/** log P(Z > z), also where that chance underflows. */
export const logNormalTail = (z: number): number =>
  z < 30 ? Math.log(normalCdf(-z)) : logNormalDensity(z) - Math.log(z + 1 / (z + 2 / (z + 3 / z)));
