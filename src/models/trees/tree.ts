// Binary trees, grown by sweeping rows that were sorted once. The caller says what makes a split good.
import type { Columns } from "../../numerics/columns/arithmetic.ts";

export interface TreeNode {
  value: number;
  /** Rows whose term is at most `cut` go `below`. */
  readonly split?: Split & { readonly below: TreeNode; readonly above: TreeNode };
}

export interface Split {
  readonly term: number;
  readonly cut: number;
}

/** Sees a node's rows, from `from` up to `to` in each term's order, and gives its value and any split. */
export type Splitter = (orders: readonly Int32Array[], from: number, to: number) => { value: number; split?: Split };

/** A cut between two values that leaves the upper one above it, even if they are neighbouring doubles. */
export const midpoint = (low: number, high: number): number => ((low + high) / 2 < high ? (low + high) / 2 : low);

const mostDepth = 200;

export class TreeGrower {
  private readonly sorted: readonly Int32Array[];
  private readonly orders: readonly Int32Array[];
  private readonly spare: Int32Array;

  /** There must be at least one column. */
  constructor(private readonly columns: Columns) {
    this.spare = new Int32Array(columns[0].length);
    this.sorted = columns.map((column) => this.spare.map((_, row) => row).sort((a, b) => column[a] - column[b]));
    this.orders = this.sorted.map((order) => order.slice());
  }

  /** On the rows whose weight is above 0. */
  grow(weights: Float64Array, splitter: Splitter): TreeNode {
    let count = 0;
    this.sorted.forEach((sorted, term) => {
      const order = this.orders[term];
      count = 0;
      for (let at = 0; at < sorted.length; at++) if (weights[sorted[at]] > 0) order[count++] = sorted[at];
    });
    return this.branch(splitter, 0, count, 0);
  }

  private branch(splitter: Splitter, from: number, to: number, depth: number): TreeNode {
    const { orders, spare } = this;
    const { value, split } = splitter(orders, from, to);
    if (!split || depth === mostDepth) return { value, split: undefined };
    const { term, cut } = split;
    const column = this.columns[term];
    let middle = from;
    for (const order of orders) {
      let moved = 0;
      middle = from;
      for (let at = from; at < to; at++) {
        const row = order[at];
        const isBelow = Number(column[row] <= cut);
        order[middle] = spare[moved] = row;
        middle += isBelow;
        moved += 1 - isBelow;
      }
      for (let at = 0; at < moved; at++) order[middle + at] = spare[at];
    }
    const below = this.branch(splitter, from, middle, depth + 1);
    return { value, split: { term, cut, below, above: this.branch(splitter, middle, to, depth + 1) } };
  }
}

export function treeValue(tree: TreeNode, columns: Columns, row: number): number {
  let node = tree;
  while (node.split) node = columns[node.split.term][row] <= node.split.cut ? node.split.below : node.split.above;
  return node.value;
}
