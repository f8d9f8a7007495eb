// Variance components by Henderson's third method. Each sum of squares is what one more grouping explains after the
// fixed effects, and is set equal to its expectation.
import { dot } from "../../numerics/cholesky.ts";
import { chiSquareQuantile } from "../../numerics/distributions.ts";
import { sum, sumOf } from "../../numerics/sums.ts";
import { haltonPoints } from "../../random/halton.ts";
import { InputError } from "../../study/errors.ts";
import type { Interval } from "./keys.ts";

export interface Grouping {
  /** Each row's group, from 0. */
  readonly index: Int32Array;
  readonly sizes: Float64Array;
  /** The people whom each row stands for, if not one. */
  readonly weights?: Float64Array;
}

export function grouping(rows: number, keyOf: (row: number) => number, weights?: Float64Array): Grouping {
  const known = new Map<number, number>();
  const index = Int32Array.from({ length: rows }, (_, row) => {
    const key = keyOf(row);
    return known.get(key) ?? known.set(key, known.size).size - 1;
  });
  const sizes = new Float64Array(known.size);
  index.forEach((group, row) => (sizes[group] += weights?.[row] ?? 1));
  return { index, sizes, weights };
}

export const crossed = (a: Grouping, b: Grouping): Grouping =>
  grouping(a.index.length, (row) => a.index[row] * b.sizes.length + b.index[row], a.weights);

export function totalsIn({ index, sizes, weights }: Grouping, values: ArrayLike<number>): Float64Array {
  const totals = new Float64Array(sizes.length);
  for (let row = 0; row < index.length; row++) totals[index[row]] += (weights?.[row] ?? 1) * values[row];
  return totals;
}

const squares = (values: Float64Array): number => dot(values, values);

/** Takes the groups' means out. Two crossed groupings take turns until nothing is left to take. */
function centred(values: Float64Array, groupings: readonly Grouping[]): Float64Array {
  const left = values.slice();
  const floor = 1e-22 * squares(values);
  for (let turn = 0, taken = Infinity; turn < (groupings.length > 1 ? 2000 : 1) && taken > floor; turn++) {
    taken = 0;
    for (const groups of groupings) {
      const means = totalsIn(groups, left).map((total, group) => total / groups.sizes[group]);
      for (let row = 0; row < left.length; row++) left[row] -= means[groups.index[row]];
      taken += squares(means);
    }
  }
  return left;
}

/** Two crossed groupings lose one degree of freedom for each set of groups that rows connect. */
function rankOf([first, second]: readonly Grouping[]): number {
  if (!second) return first.sizes.length;
  const parent = Int32Array.from({ length: first.sizes.length + second.sizes.length }, (_, node) => node);
  const rootOf = (node: number): number => {
    while (parent[node] !== node) node = parent[node] = parent[parent[node]];
    return node;
  };
  let rank = 0;
  first.index.forEach((group, row) => {
    const [a, b] = [rootOf(group), rootOf(first.sizes.length + second.index[row])];
    if (a !== b) [parent[a], rank] = [b, rank + 1];
  });
  return rank;
}

interface Residual {
  readonly squares: number;
  readonly df: number;
  /** The multiple of each level's variance in the expected sum of squares. */
  readonly multiples: readonly number[];
}

function residualAfter(
  y: Float64Array,
  fixed: readonly Float64Array[],
  absorbed: readonly Grouping[],
  levels: readonly Grouping[],
): Residual {
  const { weights, sizes } = absorbed[0];
  const people = sum(sizes);
  const inner = (a: Float64Array, b: Float64Array): number =>
    dot(weights ? a.map((value, row) => value * weights[row]) : a, b);
  const basis: Float64Array[] = [];
  const residualOf = (column: Float64Array): Float64Array => {
    const left = centred(column, absorbed);
    for (const unit of basis) {
      const along = inner(unit, left);
      for (let row = 0; row < left.length; row++) left[row] -= along * unit[row];
    }
    return left;
  };
  for (const column of fixed) {
    const left = residualOf(column);
    const length = Math.sqrt(inner(left, left));
    if (length > 1e-5 * Math.sqrt(inner(column, column))) basis.push(left.map((value) => value / length));
  }
  // The trace of Z′MZ, for a level's indicators Z and the residual projection M.
  const multiples = levels.map((level) => {
    if (absorbed.includes(level)) return 0;
    const [groups] = absorbed;
    const both = crossed(groups, level);
    let trace = people;
    for (let row = 0; row < y.length; row++)
      trace -= ((weights?.[row] ?? 1) * both.sizes[both.index[row]]) / groups.sizes[groups.index[row]];
    return trace - sumOf(basis, (unit) => squares(totalsIn(level, unit)));
  });
  const left = residualOf(y);
  return { squares: inner(left, left), df: people - rankOf(absorbed) - basis.length, multiples };
}

export interface Level {
  readonly groups: Grouping;
  /** Set where these groups cut across the last level's, as people do across periods. */
  readonly isCrossed?: boolean;
  /** Why this level's variance cannot be told from the rest, should that be so. */
  readonly lack: string;
}

const draws = 4096;

/**
 * Gives a way to estimate any function of the levels' variances, which come in order with the residual's last.
 * Its interval is that of generalised pivots: each sum of squares is divided by a chi-square variate. For a
 * one-level ICC that is the usual F interval.
 */
export function varianceComponents(
  y: Float64Array,
  fixed: readonly Float64Array[],
  levels: readonly Level[],
): (figure: (variances: readonly number[]) => number) => Interval {
  const all = levels.map(({ groups }) => groups);
  const models = [
    [grouping(y.length, () => 0, all.at(0)?.weights)],
    ...levels.map(({ groups, isCrossed }, at) => (isCrossed ? [all[at - 1], groups] : [groups])),
  ];
  const residuals = models.map((absorbed) => residualAfter(y, fixed, absorbed, all));
  const pieces = residuals.map((before, at) => {
    const after = residuals[at + 1] ?? { squares: 0, df: 0, multiples: all.map(() => 0) };
    const df = before.df - after.df;
    if (df < 1)
      throw new InputError({
        message: levels[at]?.lack ?? "The data have too few rows in each group to estimate a variance.",
      });
    const multiples = [...before.multiples.map((multiple, level) => multiple - after.multiples[level]), df];
    return { squares: Math.max(0, before.squares - after.squares), df, multiples };
  });
  if (!(residuals[0].squares > 1e-20 * squares(y)))
    throw new InputError({
      message: "The outcome does not vary within arms and periods, so it has no variance to estimate.",
    });

  function solved(scale: (piece: number) => number): number[] {
    const variances = pieces.map(() => 0);
    for (let at = pieces.length - 1; at >= 0; at--) {
      const { squares: observed, multiples } = pieces[at];
      variances[at] = (observed * scale(at) - dot(multiples, variances)) / multiples[at];
    }
    return variances.map((variance) => Math.max(0, variance));
  }
  const cube = haltonPoints(draws, pieces.length);
  const pivots = Array.from({ length: draws }, (_, draw) =>
    solved((at) => pieces[at].df / chiSquareQuantile(cube[draw * pieces.length + at], pieces[at].df)),
  );
  return (figure) => {
    const sorted = pivots
      .map(figure)
      .filter(Number.isFinite)
      .sort((a, b) => a - b);
    const at = (share: number): number => sorted[Math.floor(share * sorted.length)];
    return { estimate: figure(solved(() => 1)), lower: at(0.025), upper: at(0.975) };
  };
}
