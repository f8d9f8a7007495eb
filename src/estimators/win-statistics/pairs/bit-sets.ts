import { OrderedMatcher, RecurrentMatcher, type Marks, type Matcher } from "./matchers.ts";
import { blockSize } from "./prefix-sets.ts";
import type { Sample, Scores } from "./sample.ts";

/** Each byte of the result counts the bits of that byte of the word. */
function byteCounts(word: number): number {
  const pairs = (word - ((word >>> 1) & 0x55555555)) | 0;
  const fours = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return (fours + (fours >>> 4)) & 0x0f0f0f0f;
}

const addBytes = (bytes: number): number =>
  Math.imul((bytes & 0x00ff00ff) + ((bytes >>> 8) & 0x00ff00ff), 0x00010001) >>> 16;

function countBits(set: Int32Array, words: number): number {
  let count = 0;
  // Sixteen words' counts fit in a byte.
  for (let from = 0; from < words; from += 16) {
    let bytes = 0;
    for (let word = from, end = Math.min(words, from + 16); word < end; word++)
      bytes = (bytes + byteCounts(set[word])) | 0;
    count += addBytes(bytes);
  }
  return count;
}

/** Scores any hierarchy, 32 pairs to a word operation. */
export class BitSetPath {
  private readonly ordered: OrderedMatcher[] = [];
  private readonly recurrent: RecurrentMatcher[] = [];
  private readonly marks: Marks = {
    words: 0,
    won: new Int32Array(blockSize / 32),
    lost: new Int32Array(blockSize / 32),
  };

  score(sample: Sample, people: Int32Array, partners: Int32Array, scores: Scores): void {
    for (let from = 0; from < partners.length; from += blockSize) {
      const block = partners.subarray(from, from + blockSize);
      const words = (this.marks.words = (block.length + 31) >> 5);
      const matchers = sample.levels.map((level, depth) =>
        level.kind === "ordered"
          ? (this.ordered[depth] ??= new OrderedMatcher()).prepare(level, block, words)
          : (this.recurrent[depth] ??= new RecurrentMatcher()).prepare(level, block, words),
      );
      for (let at = 0; at < people.length; at++) this.scoreRow(matchers, people[at], scores);
    }
  }

  private scoreRow(matchers: readonly Matcher[], row: number, scores: Scores): void {
    const { marks } = this;
    const { words, won, lost } = marks;
    for (let word = 0; word < words; word++) won[word] = lost[word] = 0;
    let wins = 0;
    let losses = 0;
    for (let depth = 0; depth < matchers.length; depth++) {
      matchers[depth].mark(row, marks);
      if (!scores.isByLevel && depth < matchers.length - 1) continue;
      const winsSoFar = countBits(won, words);
      const lossesSoFar = countBits(lost, words);
      scores.levelWins[depth] += winsSoFar - wins;
      scores.levelLosses[depth] += lossesSoFar - losses;
      wins = winsSoFar;
      losses = lossesSoFar;
    }
    scores.wins[row] += wins;
    scores.losses[row] += losses;
  }
}
