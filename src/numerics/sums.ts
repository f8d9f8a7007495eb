export function sum(values: ArrayLike<number>): number {
  let total = 0;
  // An iterator would put every term on the heap.
  for (let at = 0; at < values.length; at++) total += values[at];
  return total;
}

export function sumOf<Item>(items: readonly Item[], term: (item: Item, index: number) => number): number {
  return sum(items.map(term));
}

/**
 * A sum held without rounding error, as parts that do not overlap, smallest first (Shewchuk's expansions).
 * Its total does not depend on the order or grouping of the terms.
 */
export type ExactSum = number[];

export function addExactly(parts: ExactSum, term: number): void {
  let kept = 0;
  let carried = term;
  for (let index = 0; index < parts.length; index++) {
    const part = parts[index];
    const rounded = carried + part;
    const lost = Math.abs(carried) < Math.abs(part) ? carried - (rounded - part) : part - (rounded - carried);
    if (lost !== 0) parts[kept++] = lost;
    carried = rounded;
  }
  parts[kept++] = carried;
  while (parts.length > kept) parts.pop();
}

/** The double nearest to the exact sum. */
export function exactTotal(parts: Readonly<ExactSum>): number {
  let index = parts.length - 1;
  let total = index < 0 ? 0 : parts[index];
  let lost = 0;
  while (index > 0 && lost === 0) {
    const part = parts[--index];
    const rounded = total + part;
    lost = part - (rounded - total);
    total = rounded;
  }
  // A sum that seems to lie halfway between two doubles is nearer to one, if a smaller part has the same sign.
  if (index > 0 && Math.sign(lost) === Math.sign(parts[index - 1]) && total + 2 * lost - total === 2 * lost) {
    total += 2 * lost;
  }
  return total;
}
