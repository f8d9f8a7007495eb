// An honest tree for the difference between two arms: one half of the rows chooses the splits, and the other estimates
// the difference in each leaf.
import type { Columns } from "../../numerics/columns/arithmetic.ts";
import { midpoint, TreeGrower, type Split, type Splitter, type TreeNode } from "./tree.ts";

/** Count, sum and sum of squares of the untreated, then of the treated. */
type Moments = Float64Array;

/** A leaf's merit, n(difference² − 2 × its variance). The variance counts once for each half of the rows. */
function scoreOf(n0: number, s0: number, q0: number, n1: number, s1: number, q1: number): number {
  const mean0 = s0 / n0;
  const mean1 = s1 / n1;
  const variance = (q0 / n0 - mean0 * mean0) / n0 + (q1 / n1 - mean1 * mean1) / n1;
  return (n0 + n1) * ((mean1 - mean0) ** 2 - 2 * variance);
}

/** For the gap between the arms' differences on the two sides of a cut, with a variance pooled over the four groups. */
function chiSquareOf(low: Moments, whole: Moments): number {
  let [gap, squares, inverses] = [0, whole[2] + whole[5], 0];
  for (let at = 0; at < 6; at += 3) {
    const [n, s, otherN, otherS] = [low[at], low[at + 1], whole[at] - low[at], whole[at + 1] - low[at + 1]];
    gap = s / n - otherS / otherN - gap;
    squares -= (s * s) / n + (otherS * otherS) / otherN;
    inverses += 1 / n + 1 / otherN;
  }
  return squares > 0 ? (gap * gap * (whole[0] + whole[3] - 4)) / (squares * inverses) : gap === 0 ? 0 : Infinity;
}

export class HonestTrees {
  private readonly grower: TreeGrower;
  private readonly centred: Float64Array;

  /** `arms` is 1 or 0. A leaf needs `minLeaf` rows of each arm in the half that chooses the splits. */
  constructor(
    private readonly terms: Columns,
    private readonly arms: Uint8Array,
    y: Float64Array,
    private readonly minLeaf: number,
    private readonly isPruned = true,
  ) {
    // With no terms, a constant gives the rows an order and offers no split.
    this.terms = terms.length > 0 ? terms : [new Float64Array(y.length)];
    this.grower = new TreeGrower(this.terms);
    const mean = y.reduce((total, value) => total + value, 0) / y.length;
    this.centred = y.map((value) => value - mean);
  }

  /** Splits are chosen on the rows where `splitting` is 1. `estimating` lists the other half, and is reordered. */
  fit(splitting: Float64Array, estimating: Int32Array): TreeNode {
    const grown = this.grower.grow(splitting, this.splitter);
    const tree = this.isPruned ? this.pruned(grown).node : grown;
    this.fill(tree, estimating, 0);
    return tree;
  }

  /**
   * Cost-complexity pruning: a branch stays only if its splits gain more, in all, than they cost. Where the arms do not
   * differ, a split's gain is chi-squared, and it is the best of many cuts. So each is charged as the Bayesian
   * information criterion charges a cut and a new value, 2 log n. The estimating half has no say, and stays honest.
   */
  private pruned(node: TreeNode, price = 2 * Math.log(this.centred.length / 2)): { node: TreeNode; surplus: number } {
    const leaf = { node: { value: 0, split: undefined }, surplus: 0 };
    if (!node.split) return leaf;
    const [below, above] = [this.pruned(node.split.below, price), this.pruned(node.split.above, price)];
    const surplus = node.value - price + below.surplus + above.surplus;
    return surplus > 0
      ? { node: { value: 0, split: { ...node.split, below: below.node, above: above.node } }, surplus }
      : leaf;
  }

  private add(moments: Moments, row: number): void {
    const at = 3 * this.arms[row];
    const y = this.centred[row];
    moments[at]++;
    moments[at + 1] += y;
    moments[at + 2] += y * y;
  }

  private readonly whole: Moments = new Float64Array(6);
  private readonly low: Moments = new Float64Array(6);

  private readonly splitter: Splitter = (orders, from, to) => {
    const { whole, low, minLeaf } = this;
    whole.fill(0);
    for (let at = from; at < to; at++) this.add(whole, orders[0][at]);
    let split: Split | undefined;
    if (Math.min(whole[0], whole[3]) < 2 * minLeaf) return { value: 0, split };
    let gain = 0;
    let best = scoreOf(whole[0], whole[1], whole[2], whole[3], whole[4], whole[5]);
    for (let term = 0; term < orders.length; term++) {
      const [order, column] = [orders[term], this.terms[term]];
      low.fill(0);
      for (let at = from; at < to - 1; at++) {
        this.add(low, order[at]);
        const n0 = whole[0] - low[0];
        const n1 = whole[3] - low[3];
        if (n0 < minLeaf || n1 < minLeaf) break;
        if (low[0] < minLeaf || low[3] < minLeaf || column[order[at]] === column[order[at + 1]]) continue;
        const score =
          scoreOf(low[0], low[1], low[2], low[3], low[4], low[5]) +
          scoreOf(n0, whole[1] - low[1], whole[2] - low[2], n1, whole[4] - low[4], whole[5] - low[5]);
        if (score <= best) continue;
        best = score;
        gain = chiSquareOf(low, whole);
        split = { term, cut: midpoint(column[order[at]], column[order[at + 1]]) };
      }
    }
    // Until the leaves are filled, a node's value is the gain of its split.
    return { value: gain, split };
  };

  /** A node whose rows lack an arm takes its parent's value. */
  private fill(node: TreeNode, rows: Int32Array, inherited: number): void {
    const moments = this.whole.fill(0);
    for (const row of rows) this.add(moments, row);
    node.value = moments[0] > 0 && moments[3] > 0 ? moments[4] / moments[3] - moments[1] / moments[0] : inherited;
    if (!node.split) return;
    const { term, cut, below, above } = node.split;
    let middle = 0;
    for (let at = 0; at < rows.length; at++) {
      const row = rows[at];
      if (this.terms[term][row] > cut) continue;
      rows[at] = rows[middle];
      rows[middle++] = row;
    }
    this.fill(below, rows.subarray(0, middle), node.value);
    this.fill(above, rows.subarray(middle), node.value);
  }
}
