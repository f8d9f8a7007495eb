// The tables of two arms that share a total of events, which is all that Fisher's exact test looks at.
import type { ByArm } from "./restricted-risks.ts";

export interface Tables {
  /** The treated arm's events in the first table. Tables of negligible chance are left out. */
  readonly first: number;
  readonly chances: readonly number[];
}

/** Outward from the mode, by the ratio of neighbouring chances. `least` is the smallest that is kept, beside the mode's. */
export function tablesWith([n0, n1]: ByArm, events: number, least = 1e-300): Tables {
  const mode = Math.floor(((events + 1) * (n1 + 1)) / (n0 + n1 + 2));
  const rise = (x: number): number => ((n1 - x) * (events - x)) / ((x + 1) * (n0 - events + x + 1));
  const [below, above] = [[], []] as number[][];
  for (let x = mode, weight = 1; x < Math.min(n1, events) && weight > least; x++) above.push((weight *= rise(x)));
  for (let x = mode, weight = 1; x > Math.max(0, events - n0) && weight > least; x--)
    below.push((weight /= rise(x - 1)));
  const weights = [...below.reverse(), 1, ...above];
  const total = weights.reduce((a, b) => a + b);
  return { first: mode - below.length, chances: weights.map((weight) => weight / total) };
}

/** Two tables whose chances differ by less than this factor are taken as equally likely, as R takes them. */
export const tiedChances = 1 + 1e-7;

/** On both sides it sums the tables that are no likelier than the one seen. */
export function fisherP(sizes: ByArm, [control, treated]: ByArm, side?: 1 | -1): number {
  const { first, chances } = tablesWith(sizes, control + treated);
  const seen = treated - first;
  const counts = (chance: number, at: number): boolean =>
    side ? side * (at - seen) >= 0 : chance <= (chances[seen] ?? 0) * tiedChances;
  return Math.min(
    1,
    chances.reduce((p, chance, at) => (counts(chance, at) ? p + chance : p), 0),
  );
}
