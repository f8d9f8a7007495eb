import { wholeZeros } from "./columns/zeros.ts";

/** Past this length a bucket is left to the engine's sort, which bounds the cost of values that bunch together. */
const longBucket = 24;

/** The value that would stand at `rank`, from 0, if these were sorted. It reorders them, by Hoare's selection. */
export function selectRank(values: Float64Array, rank: number): number {
  for (let low = 0, high = values.length - 1; low < high;) {
    const pivot = values[rank];
    let left = low;
    let right = high;
    while (left <= right) {
      while (values[left] < pivot) left++;
      while (values[right] > pivot) right--;
      if (left > right) break;
      const kept = values[left];
      values[left++] = values[right];
      values[right--] = kept;
    }
    if (right < rank) low = left;
    if (rank < left) high = right;
  }
  return values[rank];
}

/** The positions of some values from the largest down, ties in their own order. Missing values come last. */
export function fallingOrder(values: ArrayLike<number>): Int32Array {
  const count = values.length;
  let inOrder = 1;
  while (inOrder < count && values[inOrder] <= values[inOrder - 1]) inOrder++;
  if (inOrder === count) {
    const order = wholeZeros(count);
    for (let row = 0; row < count; row++) order[row] = row;
    return order;
  }
  let [least, most] = [Infinity, -Infinity];
  for (let row = 0; row < count; row++) {
    if (values[row] < least) least = values[row];
    if (values[row] > most) most = values[row];
  }
  const scale = most > least ? (count - 1) / (most - least) : 0;
  const buckets = wholeZeros(count);
  const ends = wholeZeros(count + 2);
  for (let row = 0; row < count; row++) {
    buckets[row] = Number.isNaN(values[row]) ? count : ((most - values[row]) * scale) | 0;
    ends[buckets[row] + 1]++;
  }
  for (let bucket = 0; bucket < count; bucket++) ends[bucket + 1] += ends[bucket];
  const order = wholeZeros(count);
  for (let row = 0; row < count; row++) order[ends[buckets[row]]++] = row;

  for (let bucket = 0, start = 0; bucket < count; start = ends[bucket++]) {
    const end = ends[bucket];
    for (let next = start + 1; next < end; next++) {
      const row = order[next];
      let place = next;
      for (; place > start && values[order[place - 1]] < values[row]; place--) order[place] = order[place - 1];
      order[place] = row;
      if (next - place <= longBucket) continue;
      order.subarray(start, end).sort((a, b) => values[b] - values[a] || a - b);
      break;
    }
  }
  return order;
}
