// Why a trial may give no analysis, and how likely that is.
import { betaCdf } from "../../src/numerics/distributions.ts";

/** The binomial chance of fewer than `count` successes. The number of trials need not be whole. */
export const fewerThan = (count: number, trials: number, chance: number): number =>
  trials < count ? 1 : betaCdf(Math.max(0, 1 - chance), trials - count + 1, count, chance);

/** A negative binomial's chance of 0, when the variance is `inflation` times the mean. */
export const noEventChance = (mean: number, inflation = 1): number =>
  Math.exp(-mean * (inflation > 1 + 1e-9 ? Math.log(inflation) / (inflation - 1) : 1));

/** That any of some rare mishaps happens, taken as independent. */
export const anyOf = (chances: readonly number[]): number =>
  1 - chances.reduce((none, chance) => none * (1 - chance), 1);
