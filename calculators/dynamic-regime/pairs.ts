/** The pairs of so many treatments, counted from 0, in the order of `overlapShares` and `pairLogits`. */
export function pairsOf(treatments: number): number[][] {
  const all = Array.from({ length: treatments }, (_, k) => k);
  return all.flatMap((a) => all.slice(a + 1).map((b) => [a, b]));
}
