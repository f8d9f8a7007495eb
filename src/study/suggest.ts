import { listed } from "./format.ts";

/** Insertions, deletions, substitutions and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  const rows = Array.from({ length: a.length + 1 }, (_, i) => Array.from({ length: b.length + 1 }, (_, j) => i + j));
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      rows[i][j] = Math.min(
        rows[i - 1][j] + 1,
        rows[i][j - 1] + 1,
        rows[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1),
        swapped ? rows[i - 2][j - 2] + 1 : Infinity,
      );
    }
  }
  return rows[a.length][b.length];
}

const bare = (name: string): string => name.slice(0, 60).toLowerCase().replace(/[-_ ]/g, "");

const offered = (names: readonly string[]): string =>
  listed(
    names.map((name) => `"${name}"`),
    "or",
  );

/** A sentence that offers the known names that hold an unknown one or lie nearest to it, or all of them if none does. */
export function suggestion(name: string, known: readonly string[]): string {
  const distances = known.map((candidate) => editDistance(bare(name), bare(candidate)));
  const least = Math.min(...distances);
  const holders = known.filter((candidate) => bare(name).length >= 3 && bare(candidate).includes(bare(name)));
  if (least > 1 && holders.length > 0) {
    const shortest = holders.sort((a, b) => a.length - b.length).slice(0, 3);
    return `Did you mean ${offered(shortest)}?`;
  }
  const nearest = known.filter((_, at) => distances[at] === least);
  if (least <= Math.ceil(bare(name).length / 2))
    return `Did you mean "${nearest.find((each) => bare(each).startsWith(bare(name))) ?? nearest[0]}"?`;
  return known.length === 0 ? "There are none." : `Choose from ${offered(known.slice(0, 60))}.`;
}
