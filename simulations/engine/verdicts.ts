// When simulated trials contradict a promised power or level, and when they have cleared it. Both rest on exact
// binomial tails, with limits so strict that neither verdict is chance, however often the trials are looked at.
import { tolerableFailures } from "../../calculators/core/failure-floor.ts";
import { betaCdf } from "../../src/numerics/distributions.ts";

export interface Share {
  readonly hits: number;
  readonly trials: number;
}

/** "open" is a result that more trials could still turn either way. */
export type PowerVerdict = "agrees" | "lower" | "higher" | "open";
export type LevelVerdict = "held" | "exceeded" | "open";

const inUnit = (chance: number): number => Math.min(1 - 1e-12, Math.max(1e-12, chance));

const atLeast = ({ hits, trials }: Share, chance: number): number =>
  hits === 0 ? 1 : betaCdf(inUnit(chance), hits, trials - hits + 1);

const atMost = ({ hits, trials }: Share, chance: number): number =>
  atLeast({ hits: trials - hits, trials }, 1 - chance);

/** At any one look, the chance of condemning a design that is exactly right, and one that is off by what is tolerated. */
const [ifExact, ifTolerable] = [0.0005, 0.01];

/** A point too little power is tolerated, and the trials go on until three points too little can be ruled out. */
export function powerVerdict(share: Share, promised: number): PowerVerdict {
  if (atMost(share, promised) < ifExact && atMost(share, promised - 0.01) < ifTolerable) return "lower";
  if (atLeast(share, promised) < ifExact && atLeast(share, promised + 0.035) < ifTolerable) return "higher";
  return atLeast(share, promised - 0.03) < 0.002 ? "agrees" : "open";
}

/** A tenth over the level is tolerated, and the trials go on until three tenths over can be ruled out. */
export function levelVerdict(share: Share, level: number): LevelVerdict {
  if (atLeast(share, level) < ifExact && atLeast(share, 1.1 * level) < ifTolerable) return "exceeded";
  return atMost(share, 1.3 * level) < 0.01 ? "held" : "open";
}

export const failsTooOften = (failures: Share): boolean => atLeast(failures, tolerableFailures) < ifExact;
