// One level's verdicts on one participant against a whole block of partners, as bits.
import { blockSize, PrefixSets } from "./prefix-sets.ts";
import { comparePair, leastGap, unbeatenGap, type OrderedLevel, type RecurrentLevel } from "./sample.ts";

export interface Marks {
  words: number;
  /** The partners that earlier levels left undecided. Other bits of `wins` and `losses` are ignored. */
  readonly open: Int32Array;
  readonly wins: Int32Array;
  readonly losses: Int32Array;
}

/** Those whom a participant beats are a prefix of the partners in order of value, and those who win are a suffix. */
export class OrderedMatcher {
  private readonly sets = new PrefixSets();
  private readonly beatable = new Int32Array(blockSize / 32);
  private gap = 0;
  private unbeatenGap = 0;

  prepare(level: OrderedLevel, block: Int32Array, words: number): void {
    const { values, events } = level;
    this.gap = leastGap(level);
    this.unbeatenGap = unbeatenGap(level);
    this.sets.clear();
    this.beatable.fill(0);
    for (let bit = 0; bit < block.length; bit++) {
      if (Number.isNaN(values[block[bit]])) continue;
      this.sets.add(bit, values[block[bit]]);
      if (!events || events[block[bit]] === 1) this.beatable[bit >> 5] |= 1 << bit;
    }
    this.sets.build(words);
  }

  /** False if the participant has no value here. */
  mark({ values, events, threshold }: OrderedLevel, row: number, { words, wins, losses }: Marks): boolean {
    const value = values[row];
    if (Number.isNaN(value)) return false;
    const { sets, beatable } = this;
    const { table, everyone } = sets;
    if (events && events[row] === 0) {
      const outlived = sets.below(value, threshold === 0 ? 0 : this.gap);
      for (let word = 0; word < words; word++) {
        wins[word] = table[outlived + word] & beatable[word];
        losses[word] = 0;
      }
      return true;
    }
    const low = sets.below(value, this.gap);
    const high = sets.below(value, this.unbeatenGap);
    // With no threshold, a partner censored at this very time wins.
    const censoredWin = threshold === 0 ? low : high;
    for (let word = 0; word < words; word++) {
      wins[word] = table[low + word] & beatable[word];
      losses[word] = table[everyone + word] & ~(table[censoredWin + word] | (table[high + word] & beatable[word]));
    }
    return true;
  }
}

/** Past this many events in one participant, sets cost more than comparing pair by pair. */
const mostEventSets = 64;

/**
 * A participant has fewer events in the shared follow-up if, for some k, the partner's k-th event falls in the
 * participant's follow-up while the participant's k-th does not fall in the partner's. Both conditions are prefix sets.
 */
export class RecurrentMatcher {
  private readonly ends = new PrefixSets();
  private readonly nthEvents: PrefixSets[] = [];
  private depth = 0;
  private block: Int32Array = new Int32Array(0);

  prepare({ followUp, starts, times }: RecurrentLevel, block: Int32Array, words: number): void {
    const { ends, nthEvents } = this;
    this.block = block;
    this.depth = 0;
    ends.clear();
    for (let bit = 0; bit < block.length; bit++) {
      const row = block[bit];
      if (Number.isNaN(followUp[row])) continue;
      ends.add(bit, followUp[row]);
      const count = Math.min(starts[row + 1] - starts[row], mostEventSets + 1);
      while (this.depth < count) (nthEvents[this.depth++] ??= new PrefixSets()).clear();
      for (let nth = 0; nth < count; nth++) nthEvents[nth].add(bit, times[starts[row] + nth]);
    }
    ends.build(words);
    for (let nth = 0; nth < this.depth; nth++) nthEvents[nth].build(words);
  }

  mark(level: RecurrentLevel, row: number, marks: Marks): boolean {
    const { followUp, starts, times } = level;
    const { words, wins, losses } = marks;
    if (Number.isNaN(followUp[row])) return false;
    const count = starts[row + 1] - starts[row];
    for (let word = 0; word < words; word++) wins[word] = losses[word] = 0;
    if (count <= mostEventSets) {
      const { table: ends, everyone } = this.ends;
      for (let nth = 0; nth <= count; nth++) {
        const sets = nth < this.depth ? this.nthEvents[nth] : undefined;
        const table = sets ? sets.table : ends;
        const reached = sets ? sets.below(followUp[row], 0) : 0;
        const ended = nth < count ? this.ends.below(times[starts[row] + nth], Number.MIN_VALUE) : everyone;
        for (let word = 0; word < words; word++) {
          wins[word] |= table[reached + word] & ends[ended + word];
          losses[word] |= ends[everyone + word] & ~(table[reached + word] | ends[ended + word]);
        }
      }
    }
    if (count > mostEventSets || (count > 0 && level.tieBreak !== "none")) this.markOneByOne(level, row, marks);
    return true;
  }

  private markOneByOne(level: RecurrentLevel, row: number, { words, open, wins, losses }: Marks): void {
    for (let word = 0; word < words; word++) {
      for (let left = open[word] & ~(wins[word] | losses[word]); left !== 0; left &= left - 1) {
        const bit = left & -left;
        const verdict = comparePair(level, row, this.block[32 * word + 31 - Math.clz32(bit)]);
        if (verdict > 0) wins[word] |= bit;
        else if (verdict < 0) losses[word] |= bit;
      }
    }
  }
}
