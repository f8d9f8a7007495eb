/** Where there are more ways than this to treat some of a trial's clusters, so many are drawn at random. */
export const mostAllocations = 20_000;

/** The binomial coefficient. */
export function choose(count: number, chosen: number): number {
  let ways = 1;
  for (let at = 1; at <= chosen; at++) ways = (ways * (count - chosen + at)) / at;
  return Math.round(ways);
}
