// The one allocator: it deals people, clusters and the groups of a SMART to arms or sequences.
import type { Stream } from "../random/stream.ts";
import type { Stratification } from "./cluster-keys.ts";
import { asStrata, hasStrata, stratumSizes } from "./strata.ts";

export interface Allocation extends Stratification {
  /** Each arm's chance. They sum to 1. */
  readonly shares: readonly number[];
  /** Each arm's size, where the plan fixes it for a trial in one block. */
  readonly counts?: readonly number[];
  /** For strata: the fewest units that hold the arms in these shares. The default is one for each arm. */
  readonly set?: number;
}

/** Fills its array, whose units stand in their order of entry, with their arms; and `strata` too, if there are any. */
export type Allocator = (arms: Float64Array, stream: Stream, strata?: Float64Array) => void;

/** The arms' boundaries in [0, 1], but for the last. */
function boundariesOf(shares: readonly number[]): number[] {
  let total = 0;
  return shares.slice(0, -1).map((share) => (total += share));
}

function fillInRandomOrder(block: Float64Array, ends: readonly number[], stream: Stream): void {
  for (let place = 0, arm = 0; place < block.length; place++) {
    while (place >= ends[arm]) arm++;
    block[place] = arm;
  }
  stream.shuffle(block);
}

/** A block of g is cut at floor(g × boundary + U), so that every unit has exactly its arm's chance, at any odds. */
function dealBlock(block: Float64Array, boundaries: readonly number[], stream: Stream): void {
  const u = stream.uniform();
  const ends = boundaries.map((boundary) => Math.floor(block.length * boundary + u));
  fillInRandomOrder(block, ends, stream);
}

function withinStrata(allocation: Allocation): Allocator {
  const { shares, blockSize, set = shares.length } = allocation;
  const deal = allocator({ shares, blockSize });
  return (arms, stream, strata) => {
    let start = 0;
    stratumSizes(allocation, arms.length, set).forEach((size, stratum) => {
      strata?.fill(stratum, start, start + size);
      deal(arms.subarray(start, (start += size)), stream);
    });
  };
}

export function allocator(allocation: Allocation): Allocator {
  const { shares, counts, randomisation = "blocked", blockSize } = allocation;
  if (hasStrata(allocation)) return withinStrata(asStrata(allocation));
  const boundaries = boundariesOf(shares);
  if (randomisation === "simple") {
    return (arms, stream) => {
      for (let unit = 0; unit < arms.length; unit++) {
        const u = stream.uniform();
        let arm = 0;
        while (u >= boundaries[arm]) arm++;
        arms[unit] = arm;
      }
    };
  }
  if (blockSize === undefined) {
    const ends = counts && boundariesOf(counts);
    return (arms, stream) => (ends ? fillInRandomOrder(arms, ends, stream) : dealBlock(arms, boundaries, stream));
  }
  const blocks = [blockSize].flat().map((length) => new Float64Array(length));
  return (arms, stream) => {
    for (let unit = 0; unit < arms.length;) {
      const block = blocks[stream.index(blocks.length)];
      dealBlock(block, boundaries, stream);
      // The last block is cut short when recruitment ends.
      for (let place = 0; place < block.length && unit < arms.length; place++) arms[unit++] = block[place];
    }
  };
}

/** Whether the arms' sizes are those of the plan in every trial. */
export const isOneBlock = ({ randomisation = "blocked", blockSize }: Stratification): boolean =>
  randomisation === "blocked" && blockSize === undefined;
