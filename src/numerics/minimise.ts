export interface Minimum<Point> {
  readonly at: Point;
  readonly value: number;
}

const goldenShare = (3 - Math.sqrt(5)) / 2;

/** A local minimum inside a range, by Brent's method. The ends are never tried: compare them yourself if they count. */
export function minimiseBetween(
  f: (x: number) => number,
  lower: number,
  upper: number,
  tolerance = 1e-9,
): Minimum<number> {
  let best = lower + goldenShare * (upper - lower);
  let fBest = f(best);
  let [second, fSecond, third, fThird, step, earlierStep] = [best, fBest, best, fBest, 0, 0];

  for (let round = 0; round < 500; round++) {
    const middle = (lower + upper) / 2;
    const least = 1.5e-8 * Math.abs(best) + tolerance / 3;
    if (Math.abs(best - middle) <= 2 * least - (upper - lower) / 2) break;

    // The vertex of the parabola through the best three points is taken only while the steps keep halving.
    const r = (best - second) * (fBest - fThird);
    const q = (best - third) * (fBest - fSecond);
    const vertex = ((best - second) * r - (best - third) * q) / (2 * (q - r));
    if (
      Math.abs(earlierStep) > least &&
      Math.abs(vertex) < Math.abs(earlierStep) / 2 &&
      best + vertex > lower &&
      best + vertex < upper
    ) {
      earlierStep = step;
      const isAtEdge = Math.min(best + vertex - lower, upper - best - vertex) < 2 * least;
      step = isAtEdge ? (best < middle ? least : -least) : vertex;
    } else {
      earlierStep = (best < middle ? upper : lower) - best;
      step = goldenShare * earlierStep;
    }

    const next = best + (Math.abs(step) >= least ? step : step < 0 ? -least : least);
    const fNext = f(next);
    if (fNext <= fBest) {
      if (next < best) upper = best;
      else lower = best;
      [third, fThird, second, fSecond, best, fBest] = [second, fSecond, best, fBest, next, fNext];
    } else {
      if (next < best) lower = next;
      else upper = next;
      if (fNext <= fSecond || second === best) [third, fThird, second, fSecond] = [second, fSecond, next, fNext];
      else if (fNext <= fThird || third === best || third === second) [third, fThird] = [next, fNext];
    }
  }
  return { at: best, value: fBest };
}

export interface SimplexOptions {
  /** The length of the first simplex's edges. */
  readonly step?: number;
  /** It stops when no corner is further than this from the best, in any coordinate. */
  readonly tolerance?: number;
  readonly mostRounds?: number;
}

/** A local minimum in several dimensions, by Nelder and Mead's simplex. Infinity or NaN marks a forbidden point. */
export function minimiseSimplex(
  f: (point: readonly number[]) => number,
  start: readonly number[],
  { step = 0.5, tolerance = 1e-8, mostRounds = 1000 * start.length }: SimplexOptions = {},
): Minimum<readonly number[]> & { readonly hasConverged: boolean } {
  type Corner = Minimum<readonly number[]>;
  const cornerAt = (at: readonly number[]): Corner => {
    const value = f(at);
    return { at, value: Number.isNaN(value) ? Infinity : value };
  };
  const along = (from: readonly number[], to: readonly number[], share: number): Corner =>
    cornerAt(from.map((x, k) => x + share * (to[k] - x)));
  const last = start.length;
  let corners = [cornerAt(start), ...start.map((x, k) => cornerAt(start.with(k, x + step)))];

  for (let round = 0; ; round++) {
    corners.sort((a, b) => (a.value < b.value ? -1 : Number(a.value > b.value)));
    const [best, worst] = [corners[0], corners[last]];
    const hasConverged = corners.every(({ at }) => at.every((x, k) => Math.abs(x - best.at[k]) <= tolerance));
    if (hasConverged || round === mostRounds) return { ...best, hasConverged };

    const centre = start.map((_, k) => (corners.reduce((total, { at }) => total + at[k], 0) - worst.at[k]) / last);
    const reflected = along(centre, worst.at, -1);
    if (reflected.value < best.value) {
      const expanded = along(centre, worst.at, -2);
      corners[last] = expanded.value < reflected.value ? expanded : reflected;
    } else if (reflected.value < corners[last - 1].value) corners[last] = reflected;
    else {
      const contracted = along(centre, worst.at, reflected.value < worst.value ? -0.5 : 0.5);
      if (contracted.value < Math.min(reflected.value, worst.value)) corners[last] = contracted;
      else corners = corners.map((corner) => (corner === best ? best : along(best.at, corner.at, 0.5)));
    }
  }
}
