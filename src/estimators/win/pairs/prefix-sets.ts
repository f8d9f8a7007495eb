import { countGaps, integers } from "./sample.ts";

/** Partners are taken this many at a time, one bit each, so that memory does not grow with the number of pairs. */
export const blockSize = 1024;

/** For a block of partners with one key each: the set of those whose keys lie below any value, as bits. */
export class PrefixSets {
  /** Sets of `words` words each. The one at 0 is empty. */
  table: Int32Array = new Int32Array(0);
  private readonly given = new Float64Array(blockSize);
  private readonly sorted = new Float64Array(blockSize);
  private readonly bits = new Int32Array(blockSize);
  private count = 0;
  private words = 0;

  clear(): void {
    this.count = 0;
  }

  add(bit: number, key: number): void {
    this.bits[this.count] = bit;
    this.given[this.count] = this.sorted[this.count] = key;
    this.count++;
  }

  /** To be called after the last `add`. */
  build(words: number): void {
    const { count, sorted, given, bits } = this;
    const length = (count + 1) * words;
    const table = (this.table = integers(this.table, length).fill(0, 0, length));
    this.words = words;
    sorted.subarray(0, count).sort();
    for (let at = 0; at < count; at++) table[this.below(given[at], 0) + (bits[at] >> 5)] |= 1 << bits[at];
    for (let word = words; word < length; word++) table[word] |= table[word - words];
  }

  /** Where in `table` the set of those at least `gap` below `value` starts. */
  below(value: number, gap: number): number {
    return this.words * countGaps(this.sorted, 0, this.count, value, gap);
  }

  /** Where the set of all that were added starts. */
  get everyone(): number {
    return this.words * this.count;
  }
}
