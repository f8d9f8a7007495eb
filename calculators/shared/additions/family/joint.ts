// The chance of each set of rejections in a family of tests. A set is a number, whose bit j says that test j is rejected.
import type { MultiplicityRule } from "../../../../src/estimators/multiplicity/rules.ts";
import { chanceOutside, overSharedParts } from "../../../../src/estimators/multiplicity/shared-control.ts";
import { quickBivariateNormalCdf } from "../../../../src/numerics/bivariate-normal.ts";
import { trivariateNormalCdf } from "../../../../src/numerics/trivariate-normal.ts";
import type { Matrix } from "../../../../src/study/correlations.ts";

/** A test passes step k of its rule when a standard normal, plus `shift`, is above `upper[k]` or below `lower[k]`. */
export interface Bounds {
  readonly shift: number;
  readonly upper: readonly number[];
  readonly lower: readonly number[];
}

/** Only Holm's rule has more than one step. */
export const stepCount = (rule: MultiplicityRule, tests: number): number => (rule === "holm" ? tests : 1);

/** For independent tests: from `passes[k × count + j]`, the chance that test j passes step k, it adds `weight` times each set's chance. */
function setAdder(
  rule: MultiplicityRule,
  count: number,
): (passes: Float64Array, weight: number, into: Float64Array) => void {
  const [sets, steps] = [2 ** count, stepCount(rule, count)];
  const sizes = Uint8Array.from({ length: sets }, (_, set) => set.toString(2).replaceAll("0", "").length);
  // That every test of a set misses step k; and Q(S), that the tests of S alone would all be rejected.
  const [misses, Q] = [new Float64Array((steps + 1) * sets).fill(1), new Float64Array(sets).fill(1)];
  return (passes, weight, into) => {
    for (let k = 0; k < steps; k++)
      for (let j = 0, bit = 1; j < count; j++, bit *= 2)
        for (let set = 0; set < bit; set++)
          misses[k * sets + bit + set] = misses[k * sets + set] * (1 - passes[k * count + j]);
    if (rule === "fixed-order") {
      for (let j = 0, reached = weight; j <= count; reached *= passes[j++])
        into[2 ** j - 1] += reached * (j < count ? 1 - passes[j] : 1);
      return;
    }
    for (let set = 0; set < sets; set++) {
      if (set > 0 && steps === 1) Q[set] = Q[set & (set - 1)] * passes[31 - Math.clz32(set & -set)];
      else if (set > 0) {
        let fewer = misses[set];
        for (let part = (set - 1) & set; part > 0; part = (part - 1) & set)
          fewer += Q[part] * misses[sizes[part] * sets + (set ^ part)];
        Q[set] = 1 - fewer;
      }
      into[set] += weight * Q[set] * misses[(steps === 1 ? 0 : sizes[set]) * sets + ((sets - 1) ^ set)];
    }
  };
}

/** `gs` are the tests' correlations with the control arm's mean. With a finite `df`, an estimated SD scales every bound. */
export function setsWithSharedControl(
  tests: readonly Bounds[],
  gs: readonly number[],
  rule: MultiplicityRule,
  df: number,
): Float64Array {
  const [count, steps] = [tests.length, stepCount(rule, tests.length)];
  const [add, passes, chances] = [setAdder(rule, count), new Float64Array(steps * count), new Float64Array(2 ** count)];
  overSharedParts(df, (w, s, weight) => {
    for (let j = 0; j < count; j++) {
      const { shift, upper, lower } = tests[j];
      for (let k = 0; k < steps; k++)
        passes[k * count + j] = chanceOutside(lower[k] * s - shift, upper[k] * s - shift, gs[j], w);
    }
    add(passes, weight, chances);
  });
  return chances;
}

/** For two or three tests of any correlations. Their bounds cut each axis into intervals, and the rule decides each cell. */
export function setsWithCorrelations(tests: readonly Bounds[], r: Matrix, rule: MultiplicityRule): Float64Array {
  const [count, steps] = [tests.length, stepCount(rule, tests.length)];
  const [add, passes, chances] = [setAdder(rule, count), new Float64Array(steps * count), new Float64Array(2 ** count)];
  const [xs, ys, zs = [-Infinity, Infinity]] = tests.map(({ lower, upper }) =>
    [...new Set([-Infinity, ...lower, ...upper, Infinity])].sort((a, b) => a - b),
  );
  const cdf = (x: number, y: number, z: number): number =>
    count === 3
      ? trivariateNormalCdf([x, y, z], [r[0][1], r[0][2], r[1][2]])
      : z < 0
        ? 0
        : quickBivariateNormalCdf(x, y, r[0][1]);
  const F = xs.map((x) => ys.map((y) => zs.map((z) => cdf(x, y, z))));
  const slab = (i: number, j: number, l: number): number =>
    F[i][j][l] - F[i - 1][j][l] - F[i][j - 1][l] + F[i - 1][j - 1][l];
  function mark(test: number, from: number, to: number): void {
    for (let k = 0; k < steps && test < count; k++)
      passes[k * count + test] = Number(from >= tests[test].upper[k] || to <= tests[test].lower[k]);
  }
  for (let i = 1; i < xs.length; i++) {
    for (let j = 1; j < ys.length; j++) {
      for (let l = 1; l < zs.length; l++) {
        mark(0, xs[i - 1], xs[i]);
        mark(1, ys[j - 1], ys[j]);
        mark(2, zs[l - 1], zs[l]);
        add(passes, slab(i, j, l) - slab(i, j, l - 1), chances);
      }
    }
  }
  return chances;
}

/** The chance that any test of a set is rejected. */
export const chanceOfAny = (chances: Float64Array, tests: number): number =>
  Math.min(
    1,
    Math.max(
      0,
      chances.reduce((total, chance, set) => (set & tests ? total + chance : total), 0),
    ),
  );
