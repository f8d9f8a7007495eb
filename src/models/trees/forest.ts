// Breiman's regression forest, with the usual settings.
import type { Stream } from "../../random/stream.ts";
import type { Columns } from "../../numerics/columns/arithmetic.ts";
import { midpoint, TreeGrower, treeValue, type Split, type Splitter } from "./tree.ts";

/** A node with this many rows or fewer is not split. */
const smallNode = 5;

/** The split that most lowers the sum of squares, among a third of the terms, drawn afresh at each node. */
function leastSquaresSplitter(terms: Columns, y: Float64Array, counts: Float64Array, stream: Stream): Splitter {
  const tried = Math.max(1, Math.floor(terms.length / 3));
  const deck = terms.map((_, term) => term);
  return (orders, from, to) => {
    let [size, total] = [0, 0];
    for (let at = from; at < to; at++) {
      size += counts[orders[0][at]];
      total += counts[orders[0][at]] * y[orders[0][at]];
    }
    const value = total / size;
    let split: Split | undefined;
    let best = 0;
    for (let pick = 0; size > smallNode && pick < tried; pick++) {
      const other = pick + stream.index(deck.length - pick);
      const term = deck[other];
      deck[other] = deck[pick];
      deck[pick] = term;
      const [order, column] = [orders[term], terms[term]];
      let [below, excess, place] = [0, 0, -1];
      for (let at = from; at < to - 1; at++) {
        const row = order[at];
        below += counts[row];
        excess += counts[row] * (y[row] - value);
        const gain = (excess * excess) / (below * (size - below));
        if (gain <= best || column[row] === column[order[at + 1]]) continue;
        best = gain;
        place = at;
      }
      if (place >= 0) split = { term, cut: midpoint(column[order[place]], column[order[place + 1]]) };
    }
    return { value, split };
  };
}

/** Trains on the rows where `training` is 1, and predicts every row. `terms` holds no intercept, and at least one column. */
export function forestMeans(
  terms: Columns,
  y: Float64Array,
  training: Float64Array,
  trees: number,
  stream: Stream,
): Float64Array {
  const rows = new Int32Array(y.length).map((_, row) => row).filter((row) => training[row] > 0);
  const [counts, means] = [new Float64Array(y.length), new Float64Array(y.length)];
  const grower = new TreeGrower(terms);
  const splitter = leastSquaresSplitter(terms, y, counts, stream);
  for (let grown = 0; grown < trees; grown++) {
    counts.fill(0);
    for (let draw = 0; draw < rows.length; draw++) counts[rows[stream.index(rows.length)]]++;
    const tree = grower.grow(counts, splitter);
    for (let row = 0; row < y.length; row++) means[row] += treeValue(tree, terms, row) / trees;
  }
  return means;
}
