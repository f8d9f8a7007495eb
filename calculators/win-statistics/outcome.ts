// What the formulas need to know of an outcome, however it was described.
import type { Chances, Spread } from "../../src/estimators/win-statistics/measures.ts";

/** Of each participant's chances that a pair which they are in is won, and lost, by the treated arm. */
export interface ArmSpreads {
  readonly treated: Spread;
  readonly control: Spread;
}

export interface Outcome extends Chances {
  readonly spreads: ArmSpreads;
  /** The variance of half a participant's wins minus losses against both arms pooled, where `share` is treated. */
  pooledVariance(share: number): number;
}

export interface Clustering {
  /** The rank ICC in the control arm. */
  readonly icc: number;
  readonly latentIcc: number;
}

export const noSpread = (): Spread => ({ wins: 0, losses: 0, both: 0 });
