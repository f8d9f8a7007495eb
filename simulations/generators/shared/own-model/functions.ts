// All that a formula can do. Each operation fills a column from others.
import { expit, logit } from "../../../../src/models/glm/links.ts";

export type Column = Float64Array;

export interface Operation {
  readonly least: number;
  readonly most: number;
  apply(into: Column, inputs: readonly Column[]): void;
}

const unary = (f: (x: number) => number): Operation => ({
  least: 1,
  most: 1,
  apply(into, [x]) {
    for (let row = 0; row < into.length; row++) into[row] = f(x[row]);
  },
});

/** A comparison with something that is not a number is not one either, so that it cannot hide a mistake. */
const test = (f: (x: number, y: number) => boolean): Operation =>
  binary((x, y) => (x !== x || y !== y ? NaN : Number(f(x, y))));

const binary = (f: (x: number, y: number) => number, most = 2): Operation => ({
  least: 2,
  most,
  apply(into, [first, ...others]) {
    into.set(first);
    for (const y of others) for (let row = 0; row < into.length; row++) into[row] = f(into[row], y[row]);
  },
});

// The commonest have loops of their own, which makes them several times faster.
export const operators = new Map<string, Operation>(
  Object.entries({
    add: {
      least: 2,
      most: 2,
      apply(into, [x, y]) {
        for (let row = 0; row < into.length; row++) into[row] = x[row] + y[row];
      },
    },
    subtract: {
      least: 2,
      most: 2,
      apply(into, [x, y]) {
        for (let row = 0; row < into.length; row++) into[row] = x[row] - y[row];
      },
    },
    multiply: {
      least: 2,
      most: 2,
      apply(into, [x, y]) {
        for (let row = 0; row < into.length; row++) into[row] = x[row] * y[row];
      },
    },
    divide: binary((x, y) => x / y),
    pow: binary((x, y) => x ** y),
    unaryMinus: unary((x) => -x),
    unaryPlus: unary((x) => x),
    smaller: test((x, y) => x < y),
    smallerEq: test((x, y) => x <= y),
    larger: test((x, y) => x > y),
    largerEq: test((x, y) => x >= y),
    equal: test((x, y) => x === y),
    unequal: test((x, y) => x !== y),
    and: test((x, y) => x !== 0 && y !== 0),
    or: test((x, y) => x !== 0 || y !== 0),
    not: unary((x) => (x !== x ? NaN : Number(x === 0))),
  } satisfies Record<string, Operation>),
);

export const ifelse: Operation = {
  least: 3,
  most: 3,
  apply(into, [condition, yes, no]) {
    for (let row = 0; row < into.length; row++)
      into[row] = condition[row] ? yes[row] : condition[row] === 0 ? no[row] : NaN;
  },
};

export const functions = new Map<string, Operation>([
  ...(["abs", "sqrt", "exp", "log", "sin", "cos", "round", "floor"] as const).map(
    (name) => [name, unary(Math[name])] as const,
  ),
  ["expit", unary(expit)],
  ["logit", unary(logit)],
  ["min", binary(Math.min, 10)],
  ["max", binary(Math.max, 10)],
  ["ifelse", ifelse],
]);

/** A random draw, as a function of one uniform or standard normal number. Parameters that are not allowed give NaN. */
export interface Distribution {
  readonly usage: string;
  readonly parameters: number;
  readonly noise: "uniform" | "normal";
  /** The parameters that its mean is linear in. */
  readonly linearIn: readonly number[];
  allows(first: number, second: number): boolean;
  value(noise: number, first: number, second: number): number;
  mean(first: number, second: number): number;
}

function poissonQuantile(uniform: number, mean: number): number {
  let [count, mass] = [0, Math.exp(-mean)];
  for (let rest = uniform - mass; rest > 0 && mass > 0; rest -= mass) mass *= mean / ++count;
  return count;
}

export const distributions = new Map<string, Distribution>(
  Object.entries({
    normal: {
      usage: "normal(mean, sd), with an SD of at least 0",
      parameters: 2,
      noise: "normal",
      linearIn: [0],
      allows: (_, sd) => sd >= 0,
      value: (z, mean, sd) => mean + sd * z,
      mean: (mean) => mean,
    },
    uniform: {
      usage: "uniform(min, max), in that order",
      parameters: 2,
      noise: "uniform",
      linearIn: [],
      allows: (min, max) => min <= max,
      value: (u, min, max) => min + (max - min) * u,
      mean: (min, max) => (min + max) / 2,
    },
    bernoulli: {
      usage: "bernoulli(chance), with a chance from 0 to 1",
      parameters: 1,
      noise: "uniform",
      linearIn: [],
      allows: (chance) => chance >= 0 && chance <= 1,
      value: (u, chance) => Number(u < chance),
      mean: (chance) => chance,
    },
    exponential: {
      usage: "exponential(rate), with a rate above 0",
      parameters: 1,
      noise: "uniform",
      linearIn: [],
      allows: (rate) => rate > 0,
      value: (u, rate) => -Math.log(u) / rate,
      mean: (rate) => 1 / rate,
    },
    poisson: {
      usage: "poisson(mean), with a mean from 0 to 500",
      parameters: 1,
      noise: "uniform",
      linearIn: [],
      allows: (mean) => mean >= 0 && mean <= 500,
      value: poissonQuantile,
      mean: (mean) => mean,
    },
  } satisfies Record<string, Distribution>),
);
