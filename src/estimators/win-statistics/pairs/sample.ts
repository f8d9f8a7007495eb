// A trial as pairwise comparisons see it, and the rules that decide one pair.

/** An endpoint with one value a participant. */
export interface OrderedLevel {
  readonly kind: "ordered";
  /** Higher is better; NaN is missing. */
  readonly values: Float64Array;
  /** For a time to an event: 1 if it was seen, 0 if censored. */
  readonly events: Float64Array | undefined;
  readonly threshold: number;
}

export interface RecurrentLevel {
  readonly kind: "recurrent";
  /** NaN is missing. */
  readonly followUp: Float64Array;
  /** Row r's event times, in order and none past its follow-up, run from `starts[r]` up to `starts[r + 1]`. */
  readonly starts: Int32Array;
  times: Float64Array;
  readonly tieBreak: "none" | "last" | "first";
}

export type Level = OrderedLevel | RecurrentLevel;

/** Each row's group, from 0 to count − 1. A group may be empty. */
export interface Labels {
  readonly index: Int32Array;
  readonly count: number;
}

export interface Sample {
  /** The rows in use; the arrays may have room for more. */
  size: number;
  /** 1 for treated, 0 for control. */
  readonly arms: Float64Array;
  /** How many participants each row stands for. All are 1 unless there are `categories`. */
  readonly weights: Float64Array;
  /** The most important first. */
  readonly levels: readonly Level[];
  /** Set where the only level has no threshold or censoring, and whole values in this range. */
  readonly categories?: { readonly lowest: number; readonly count: number };
  readonly clusters?: Labels;
  readonly strata?: Labels;
}

/** What a path adds to. */
export interface Scores {
  /** By row: the partners that it beats, and those that beat it. */
  wins: Float64Array;
  losses: Float64Array;
  /** By level: the pairs won there, and those lost. */
  readonly levelWins: Float64Array;
  readonly levelLosses: Float64Array;
  /** If not, only the sum over the levels is wanted, and a path may credit it all to the last. */
  readonly isByLevel: boolean;
}

export const mostLevels = 20;

/** The least difference that decides. It allows for a threshold such as 0.3 being missed by rounding error alone. */
export const leastGap = ({ threshold }: OrderedLevel): number =>
  threshold === 0 ? Number.MIN_VALUE : threshold - Math.min(1e-10, 1e-6 * threshold);

function compareOrdered(level: OrderedLevel, row: number, partner: number): number {
  const { values, events } = level;
  const difference = values[row] - values[partner];
  // Someone censored at the very time of the other's event has outlived it.
  if (difference === 0) return events && level.threshold === 0 ? events[partner] - events[row] : 0;
  if (!(Math.abs(difference) >= leastGap(level))) return 0;
  if (difference > 0) return events ? events[partner] : 1;
  return events ? 0 - events[row] : -1;
}

function compareRecurrent({ followUp, starts, times, tieBreak }: RecurrentLevel, row: number, partner: number): number {
  const window = Math.min(followUp[row], followUp[partner]);
  if (Number.isNaN(window)) return 0;
  const own = countGaps(times, starts[row], starts[row + 1], window, 0) - starts[row];
  const other = countGaps(times, starts[partner], starts[partner + 1], window, 0) - starts[partner];
  if (own !== other || own === 0 || tieBreak === "none") return Math.sign(other - own);
  const which = tieBreak === "last" ? own - 1 : 0;
  return Math.sign(times[starts[row] + which] - times[starts[partner] + which]);
}

/** 1 if the row beats its partner at this level, −1 if it loses, 0 if the pair passes on. */
export const comparePair = (level: Level, row: number, partner: number): number =>
  level.kind === "ordered" ? compareOrdered(level, row, partner) : compareRecurrent(level, row, partner);

/** In a rising stretch of keys (any NaN last), the end of those that lie at least `gap` below `value`. */
export function countGaps(keys: Float64Array, from: number, to: number, value: number, gap: number): number {
  if (from === to) return from;
  let low = from;
  // Arithmetic in place of a branch, which would be mispredicted half the time.
  for (let length = to - from; length > 1; length -= length >> 1) {
    low += (length >> 1) & -Number(value - keys[low + (length >> 1)] >= gap);
  }
  return low + Number(value - keys[low] >= gap);
}

/** With this gap, `countGaps` finds the keys that do not beat the value: it is the next number above −`leastGap`. */
export const unbeatenGap = (level: OrderedLevel): number =>
  level.threshold === 0 ? 0 : -leastGap(level) * (1 - Number.EPSILON / 2);

/** A buffer with room for `length` numbers: the old one if it has, else a new one of zeros. */
export const floats = (old: Float64Array, length: number): Float64Array =>
  old.length >= length ? old : new Float64Array(Math.ceil(1.25 * length));

export const integers = (old: Int32Array, length: number): Int32Array =>
  old.length >= length ? old : new Int32Array(Math.ceil(1.25 * length));
