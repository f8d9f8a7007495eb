import { BitSetPath } from "./bit-sets.ts";
import { CountingPath } from "./counting.ts";
import { floats, mostLevels, type Sample, type Scores } from "./sample.ts";
import { isSortable, SortingPath } from "./sorting.ts";

export type PathName = "counting" | "sorting" | "bit-sets";

/** The quickest path that is exact for a sample. */
export const pathFor = (sample: Sample): PathName =>
  sample.categories ? "counting" : isSortable(sample) ? "sorting" : "bit-sets";

/** Counts each participant's wins and losses, without ever holding the pairs. Reuses its buffers between samples. */
export class Scorer implements Scores {
  wins: Float64Array = new Float64Array(0);
  losses: Float64Array = new Float64Array(0);
  readonly levelWins = new Float64Array(mostLevels);
  readonly levelLosses = new Float64Array(mostLevels);
  private readonly paths = {
    counting: new CountingPath(),
    sorting: new SortingPath(),
    "bit-sets": new BitSetPath(),
  };
  private path: CountingPath | SortingPath | BitSetPath = this.paths.counting;

  constructor(readonly isByLevel = false) {}

  /** To be called whenever the sample's contents have changed. */
  prepare(sample: Sample, path = pathFor(sample)): void {
    this.wins = floats(this.wins, sample.size);
    this.losses = floats(this.losses, sample.size);
    this.path = this.paths[path];
  }

  /** Replaces the scores of `people` with those against `partners`, and the levels' totals with theirs. */
  score(sample: Sample, people: Int32Array, partners: Int32Array): void {
    for (let at = 0; at < people.length; at++) this.wins[people[at]] = this.losses[people[at]] = 0;
    for (let depth = 0; depth < sample.levels.length; depth++) this.levelWins[depth] = this.levelLosses[depth] = 0;
    this.path.score(sample, people, partners, this);
  }

  /** Scores each arm against the other. The levels' totals are the treated arm's. */
  scoreArms(sample: Sample, treated: Int32Array, control: Int32Array): void {
    this.score(sample, control, treated);
    this.score(sample, treated, control);
  }

  /** The pairs that the last call's people won, at any level. */
  totalWins({ levels }: Sample): number {
    let total = 0;
    for (let depth = 0; depth < levels.length; depth++) total += this.levelWins[depth];
    return total;
  }

  totalLosses({ levels }: Sample): number {
    let total = 0;
    for (let depth = 0; depth < levels.length; depth++) total += this.levelLosses[depth];
    return total;
  }
}
