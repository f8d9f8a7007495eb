import { OrderedMatcher, RecurrentMatcher, type Marks } from "./matchers.ts";
import { blockSize } from "./prefix-sets.ts";
import type { Sample, Scores } from "./sample.ts";

function countBits(word: number): number {
  const pairs = (word - ((word >>> 1) & 0x55555555)) | 0;
  const fours = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((fours + (fours >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** Scores any hierarchy, 32 pairs to a word operation. */
export class BitSetPath {
  private readonly ordered: OrderedMatcher[] = [];
  private readonly recurrent: RecurrentMatcher[] = [];
  private readonly marks: Marks = {
    words: 0,
    open: new Int32Array(blockSize / 32),
    wins: new Int32Array(blockSize / 32),
    losses: new Int32Array(blockSize / 32),
  };

  score(sample: Sample, people: Int32Array, partners: Int32Array, scores: Scores): void {
    for (let from = 0; from < partners.length; from += blockSize) {
      const block = partners.subarray(from, from + blockSize);
      const words = (this.marks.words = (block.length + 31) >> 5);
      sample.levels.forEach((level, depth) => {
        if (level.kind === "ordered") (this.ordered[depth] ??= new OrderedMatcher()).prepare(level, block, words);
        else (this.recurrent[depth] ??= new RecurrentMatcher()).prepare(level, block, words);
      });
      const lastWord = -1 >>> (32 * words - block.length);
      for (let at = 0; at < people.length; at++) this.scoreRow(sample, people[at], lastWord | 0, scores);
    }
  }

  private scoreRow({ levels }: Sample, row: number, lastWord: number, scores: Scores): void {
    const { marks } = this;
    const { words, open, wins, losses } = marks;
    for (let word = 0; word < words - 1; word++) open[word] = -1;
    open[words - 1] = lastWord;
    for (let depth = 0; depth < levels.length; depth++) {
      const level = levels[depth];
      const hasValue =
        level.kind === "ordered"
          ? this.ordered[depth].mark(level, row, marks)
          : this.recurrent[depth].mark(level, row, marks);
      if (!hasValue) continue;
      let won = 0;
      let lost = 0;
      for (let word = 0; word < words; word++) {
        won += countBits(open[word] & wins[word]);
        lost += countBits(open[word] & losses[word]);
        open[word] &= ~(wins[word] | losses[word]);
      }
      scores.wins[row] += won;
      scores.losses[row] += lost;
      scores.levelWins[depth] += won;
      scores.levelLosses[depth] += lost;
    }
  }
}
