import { countGaps, integers } from "./sample.ts";

/** Partners are taken this many at a time, one bit each, so that memory does not grow with the number of pairs. */
export const blockSize = 1024;

const bucketsPerKey = 2;

/**
 * For a block of partners with one key each: the set of those whose keys lie below any value, as bits. Even buckets
 * over the keys' range nearly sort them, and later nearly answer each search.
 */
export class PrefixSets {
  /** Sets of `words` words each, one for each distinct key. The one at 0 is empty. */
  table: Int32Array = new Int32Array(0);
  /** Where the set of all that were added starts. */
  everyone = 0;
  private readonly given = new Float64Array(blockSize);
  private readonly givenBits = new Int32Array(blockSize);
  private readonly keys = new Float64Array(blockSize);
  private readonly bits = new Int32Array(blockSize);
  /** By bucket: where it starts among the distinct keys. */
  private readonly starts = new Int32Array(bucketsPerKey * blockSize + 3);
  private count = 0;
  private distinct = 0;
  private words = 0;
  private lowest = 0;
  private scale = 0;
  private lastBucket = 0;

  clear(): void {
    this.count = 0;
  }

  add(bit: number, key: number): void {
    this.givenBits[this.count] = bit;
    this.given[this.count++] = key;
  }

  /** To be called after the last `add`. */
  build(words: number): void {
    this.sort();
    const { count, keys, bits, starts } = this;
    const table = (this.table = integers(this.table, (count + 1) * words));
    for (let word = 0; word < words; word++) table[word] = 0;
    let distinct = 0;
    starts.fill(0, 0, this.lastBucket + 2);
    for (let at = 0; at < count; at++) {
      const key = keys[at];
      if (distinct === 0 || key !== keys[distinct - 1]) {
        starts[this.bucketOf(key) + 1]++;
        keys[distinct++] = key;
        for (let word = distinct * words, end = word + words; word < end; word++) table[word] = table[word - words];
      }
      table[distinct * words + (bits[at] >> 5)] |= 1 << bits[at];
    }
    this.accumulateStarts();
    this.distinct = distinct;
    this.words = words;
    this.everyone = distinct * words;
  }

  /** Where in `table` the set of those at least `gap` below `value` starts. */
  below(value: number, gap: number): number {
    const { keys, starts } = this;
    const bucket = this.bucketOf(value - gap);
    let end = starts[bucket];
    if (starts[bucket + 1] - end > 4) end = countGaps(keys, end, starts[bucket + 1], value, gap);
    else if (end < this.distinct) end += Number(value - keys[end] >= gap);
    // This finishes a small bucket, and mends any rounding in value − gap that picked its neighbour.
    while (end > 0 && !(value - keys[end - 1] >= gap)) end--;
    while (end < this.distinct && value - keys[end] >= gap) end++;
    return this.words * end;
  }

  /** Turns each bucket's count, held in the entry after it, into where the buckets start. */
  private accumulateStarts(): void {
    const { starts, lastBucket } = this;
    for (let bucket = 1, total = 0; bucket <= lastBucket + 1; bucket++) starts[bucket] = total += starts[bucket];
  }

  private bucketOf(key: number): number {
    const place = (key - this.lowest) * this.scale;
    return place >= this.lastBucket ? this.lastBucket : place > 0 ? place | 0 : 0;
  }

  /** By bucket, then by insertion. Keys that crowd one bucket cost no more than comparing the block's pairs would. */
  private sort(): void {
    const { count, given, givenBits, keys, bits, starts } = this;
    let lowest = Infinity;
    let highest = -Infinity;
    for (let at = 0; at < count; at++) {
      if (given[at] < lowest) lowest = given[at];
      if (given[at] > highest) highest = given[at];
    }
    const lastBucket = (this.lastBucket = bucketsPerKey * count);
    this.lowest = lowest;
    this.scale = highest > lowest ? lastBucket / (highest - lowest) : 0;
    starts.fill(0, 0, lastBucket + 2);
    for (let at = 0; at < count; at++) starts[this.bucketOf(given[at]) + 1]++;
    this.accumulateStarts();
    for (let at = 0; at < count; at++) {
      const place = starts[this.bucketOf(given[at])]++;
      keys[place] = given[at];
      bits[place] = givenBits[at];
    }
    for (let next = 1; next < count; next++) {
      const key = keys[next];
      const bit = bits[next];
      let at = next;
      for (; at > 0 && keys[at - 1] > key; at--) {
        keys[at] = keys[at - 1];
        bits[at] = bits[at - 1];
      }
      keys[at] = key;
      bits[at] = bit;
    }
  }
}
