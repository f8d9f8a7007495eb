// One level's verdicts on one participant against a whole block of partners, as bits.
import { blockSize, PrefixSets } from "./prefix-sets.ts";
import { comparePair, leastGap, unbeatenGap, type OrderedLevel, type RecurrentLevel } from "./sample.ts";

/** The partners that a participant has so far beaten, and lost to. */
export interface Marks {
  words: number;
  readonly won: Int32Array;
  readonly lost: Int32Array;
}

export interface Matcher {
  /** Adds the verdicts on the partners that earlier levels left undecided. */
  mark(row: number, marks: Marks): void;
}

/** Those whom a participant beats are a prefix of the partners in order of value, and those who win are a suffix. */
export class OrderedMatcher implements Matcher {
  private readonly sets = new PrefixSets();
  private readonly beatable = new Int32Array(blockSize / 32);
  private level!: OrderedLevel;
  private gap = 0;
  private unbeatenGap = 0;

  prepare(level: OrderedLevel, block: Int32Array, words: number): this {
    const { values, events } = (this.level = level);
    this.gap = leastGap(level);
    this.unbeatenGap = unbeatenGap(level);
    this.sets.clear();
    this.beatable.fill(0);
    for (let bit = 0; bit < block.length; bit++) {
      if (Number.isNaN(values[block[bit]])) continue;
      this.sets.add(bit, values[block[bit]]);
      this.beatable[bit >> 5] |= (events ? events[block[bit]] : 1) << bit;
    }
    this.sets.build(words);
    return this;
  }

  mark(row: number, { words, won, lost }: Marks): void {
    const { sets, beatable } = this;
    const { values, events, threshold } = this.level;
    const value = values[row];
    if (Number.isNaN(value)) return;
    const { table, everyone } = sets;
    if (events && events[row] === 0) {
      const outlived = sets.below(value, threshold === 0 ? 0 : this.gap);
      for (let word = 0; word < words; word++) won[word] |= table[outlived + word] & beatable[word] & ~lost[word];
      return;
    }
    const low = sets.below(value, this.gap);
    const high = sets.below(value, this.unbeatenGap);
    if (!events) {
      for (let word = 0; word < words; word++) {
        const earlier = won[word];
        won[word] = earlier | (table[low + word] & ~lost[word]);
        lost[word] |= table[everyone + word] & ~(earlier | table[high + word]);
      }
      return;
    }
    // With no threshold, a partner censored at this very time wins.
    const censoredWin = threshold === 0 ? low : high;
    for (let word = 0; word < words; word++) {
      const earlier = won[word];
      won[word] = earlier | (table[low + word] & beatable[word] & ~lost[word]);
      lost[word] |=
        table[everyone + word] & ~(earlier | table[censoredWin + word] | (table[high + word] & beatable[word]));
    }
  }
}

/** Past this many events in one participant, sets cost more than comparing pair by pair. */
const mostEventSets = 256;

/**
 * A participant has fewer events in the shared follow-up if, for some k, the partner's k-th event falls in the
 * participant's follow-up while the participant's k-th does not fall in the partner's. Both conditions are prefix sets.
 */
export class RecurrentMatcher implements Matcher {
  private readonly ends = new PrefixSets();
  private readonly nthEvents: PrefixSets[] = [];
  private level!: RecurrentLevel;
  private depth = 0;
  private block: Int32Array = new Int32Array(0);

  prepare(level: RecurrentLevel, block: Int32Array, words: number): this {
    const { followUp, starts, times } = (this.level = level);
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
    return this;
  }

  mark(row: number, marks: Marks): void {
    const { followUp, starts, times, tieBreak } = this.level;
    const { words, won, lost } = marks;
    if (Number.isNaN(followUp[row])) return;
    const count = starts[row + 1] - starts[row];
    if (count > mostEventSets) return this.markOneByOne(row, marks);
    const { table: ends, everyone } = this.ends;
    for (let nth = 0; nth < count; nth++) {
      // Every table starts with the empty set.
      const sets = nth < this.depth ? this.nthEvents[nth] : undefined;
      const table = sets ? sets.table : ends;
      const reached = sets ? sets.below(followUp[row], 0) : 0;
      const ended = this.ends.below(times[starts[row] + nth], Number.MIN_VALUE);
      for (let word = 0; word < words; word++) {
        const earlier = won[word];
        won[word] = earlier | (table[reached + word] & ends[ended + word] & ~lost[word]);
        lost[word] |= ends[everyone + word] & ~(earlier | table[reached + word] | ends[ended + word]);
      }
    }
    // The event after the participant's last falls in nobody's follow-up, so it can only win pairs.
    if (count < this.depth) {
      const sets = this.nthEvents[count];
      const [{ table }, reached] = [sets, sets.below(followUp[row], 0)];
      for (let word = 0; word < words; word++) won[word] |= table[reached + word] & ~lost[word];
    }
    if (count > 0 && tieBreak !== "none") this.markOneByOne(row, marks);
  }

  private markOneByOne(row: number, { words, won, lost }: Marks): void {
    const { table, everyone } = this.ends;
    for (let word = 0; word < words; word++) {
      for (let left = table[everyone + word] & ~(won[word] | lost[word]); left !== 0; left &= left - 1) {
        const bit = left & -left;
        const result = comparePair(this.level, row, this.block[32 * word + 31 - Math.clz32(bit)]);
        if (result > 0) won[word] |= bit;
        else if (result < 0) lost[word] |= bit;
      }
    }
  }
}
