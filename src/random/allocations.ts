// The ways to treat some of a trial's clusters, and the best balanced of them (Raab and Butcher 2001; Li et al. 2016).
import { choose, mostAllocations } from "../numerics/choose.ts";
import { selectRank } from "../numerics/order.ts";
import { standardised } from "../numerics/standardise.ts";
import { Stream } from "./stream.ts";

export const mostConstrainedClusters = 1000;

/** Scores that differ by less are tied, so that an allocation and its mirror image stay together. */
export const tiedScores = 1e-9;

/** Some clusters, and how many of them are treated. */
export interface Stratum {
  readonly members: readonly number[];
  readonly treated: number;
}

/** A list of allocations, each held as one bit for each cluster. */
export class Allocations {
  readonly count: number;
  /** Whether it holds every allocation that there is. */
  readonly isComplete: boolean;
  private readonly width: number;
  private readonly bytes: Uint8Array;

  constructor(
    readonly clusters: number,
    strata: readonly Stratum[],
  ) {
    const ways = strata.reduce((product, { members, treated }) => product * choose(members.length, treated), 1);
    this.isComplete = ways <= mostAllocations;
    this.count = Math.min(ways, mostAllocations);
    this.width = Math.ceil(clusters / 8);
    this.bytes = new Uint8Array(this.count * this.width);
    // A list that is drawn is the same for every trial and every user.
    const stream = new Stream(0, 0, "allocations");
    for (let index = 0; index < this.count; index++) {
      if (this.isComplete) this.writeNumbered(index, strata);
      else
        for (const { members, treated } of strata)
          for (const cluster of stream.shuffle([...members]).slice(0, treated)) this.treat(index, cluster);
    }
  }

  isTreated(index: number, cluster: number): number {
    return (this.bytes[index * this.width + (cluster >> 3)] >> (cluster & 7)) & 1;
  }

  /** For each allocation, the sum of a column over its treated clusters, through a table for each byte. */
  sums(column: ArrayLike<number>): Float64Array {
    const { bytes, width, count } = this;
    const [sums, table] = [new Float64Array(count), new Float64Array(256)];
    for (let byte = 0; byte < width; byte++) {
      for (let bit = 0; bit < 8 && 8 * byte + bit < this.clusters; bit++)
        for (let lower = 0; lower < 1 << bit; lower++)
          table[(1 << bit) + lower] = table[lower] + column[8 * byte + bit];
      for (let index = 0; index < count; index++) sums[index] += table[bytes[index * width + byte]];
    }
    return sums;
  }

  /** The positions of the best balanced share, and the highest score that is let in. */
  bestBalanced(columns: readonly Float64Array[], share: number): { kept: number[]; limit: number } {
    const scores = new Float64Array(this.count);
    for (const column of columns) {
      const sums = this.sums(standardised(column));
      for (let index = 0; index < sums.length; index++) scores[index] += sums[index] * sums[index];
    }
    const limit = selectRank(scores.slice(), Math.max(1, Math.round(share * this.count)) - 1) + tiedScores;
    const kept: number[] = [];
    for (let index = 0; index < scores.length; index++) if (scores[index] <= limit) kept.push(index);
    return { kept, limit };
  }

  private treat(index: number, cluster: number): void {
    this.bytes[index * this.width + (cluster >> 3)] |= 1 << (cluster & 7);
  }

  /** The index is read as one digit for each stratum, and each digit as the rank of a choice of its members. */
  private writeNumbered(index: number, strata: readonly Stratum[]): void {
    let rest = index;
    for (const { members, treated } of strata) {
      const ways = choose(members.length, treated);
      let [rank, left] = [rest % ways, treated];
      rest = Math.floor(rest / ways);
      for (let at = 0; left > 0; at++) {
        const withThis = choose(members.length - at - 1, left - 1);
        if (rank >= withThis) rank -= withThis;
        else {
          this.treat(index, members[at]);
          left--;
        }
      }
    }
  }
}

/** The imbalance of one allocation: the sum over standardised columns of the squared sum over its treated clusters. */
export const scoreOf = (columns: readonly Float64Array[], arms: ArrayLike<number>): number =>
  columns.reduce((score, column) => score + standardised(column).reduce((sum, z, at) => sum + z * arms[at], 0) ** 2, 0);

const lists = new Map<string, Allocations>();

/** A simulation asks for the same few lists again and again. */
export function allocationsOf(clusters: number, strata: readonly Stratum[]): Allocations {
  const key = strata.map(({ members, treated }) => `${treated}:${members.join()}`).join(" ");
  const list = lists.get(key) ?? new Allocations(clusters, strata);
  if (lists.size >= 200) lists.clear();
  lists.set(key, list);
  return list;
}
