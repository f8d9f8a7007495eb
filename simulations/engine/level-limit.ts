// Apart from the tallies, which a page does not load before its first answer.

/** A type I error counts as too high past the upper 2.5% point of what a test that holds its level would show. */
export const levelLimit = (alpha: number, trials: number): number =>
  alpha + 1.96 * Math.sqrt((alpha * (1 - alpha)) / trials);
