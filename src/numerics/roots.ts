/**
 * The root of a continuous function between two points where its signs differ, by Brent's method.
 * `tolerance` is absolute; the default gives nearly every digit.
 */
export function findRoot(f: (x: number) => number, lower: number, upper: number, tolerance = 0): number {
  let [a, b] = [lower, upper];
  let [fa, fb] = [f(a), f(b)];
  if (!(Math.sign(fa) * Math.sign(fb) <= 0)) throw new Error(`No root is bracketed by ${lower} and ${upper}.`);
  let [c, fc] = [a, fa];
  let step = b - a;
  let earlierStep = step;

  for (let round = 0; round < 2000; round++) {
    if (Math.abs(fc) < Math.abs(fb)) [a, b, c, fa, fb, fc] = [b, c, b, fb, fc, fb];
    const least = 2 * Number.EPSILON * Math.abs(b) + tolerance / 2 + Number.MIN_VALUE;
    const half = (c - b) / 2;
    if (Math.abs(half) <= least || fb === 0) break;

    // A secant or inverse quadratic step is taken only while it shrinks faster than bisection would.
    const proposal =
      a === c || fa === fc
        ? (-fb * (b - a)) / (fb - fa)
        : ((a - b) * fb * fc) / ((fa - fb) * (fa - fc)) + ((c - b) * fa * fb) / ((fc - fa) * (fc - fb));
    const share = proposal / half;
    const isSafe =
      Math.abs(earlierStep) >= least && share > 0 && share < 1.5 && Math.abs(proposal) < Math.abs(earlierStep) / 2;
    [earlierStep, step] = isSafe ? [step, proposal] : [half, half];

    [a, fa] = [b, fb];
    b += Math.abs(step) > least ? step : Math.sign(half) * least;
    fb = f(b);
    if (fb > 0 === fc > 0) [c, fc, step, earlierStep] = [a, fa, b - a, b - a];
  }
  return b;
}

/** The root above 0 of a function that rises from a negative value at 0, doubling `guess` until it is bracketed. */
export function findPositiveRoot(f: (x: number) => number, guess: number): number {
  let [lower, upper] = [0, guess];
  while (f(upper) < 0 && upper < 1e300) [lower, upper] = [upper, 2 * upper];
  return findRoot(f, lower, upper);
}
