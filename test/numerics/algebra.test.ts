import fc from "fast-check";
import { inv } from "mathjs";
import { expect, test } from "vitest";
import { factorCholesky } from "../../src/numerics/cholesky.ts";
import { symmetricEigen } from "../../src/numerics/eigen.ts";
import {
  invert,
  invertCholesky,
  multiply,
  quadraticForm,
  solveLinear,
  transpose,
} from "../../src/numerics/matrices.ts";
import { minimiseBetween, minimiseSimplex } from "../../src/numerics/minimise.ts";
import { integrate, integrateSmooth, normalMean } from "../../src/numerics/quadrature.ts";
import { findRoot } from "../../src/numerics/roots.ts";
import { addExactly, exactTotal } from "../../src/numerics/sums.ts";
import { Stream } from "../../src/random/stream.ts";
import { expectNear } from "../support/expect.ts";

const nested = (matrix, order) =>
  Array.from({ length: order }, (_, row) => [...matrix.slice(row * order, (row + 1) * order)]);

function expectSame(obtained, expected) {
  const size = Math.max(...expected.map(Math.abs));
  expected.forEach((value, entry) => expectNear(obtained[entry], value, 1e-8 * size));
}

test.each([1, 2, 5, 9])("inverses and eigenvectors of order %i agree with mathjs and their definitions", (order) => {
  const stream = new Stream(order);
  const square = Float64Array.from({ length: order * order }, () => stream.normal());
  expectSame(invert(square, order), inv(nested(square, order)).flat());

  const symmetric = multiply(transpose(square, order), square, order);
  const factor = symmetric.slice();
  expect(factorCholesky(factor, order)).toBe(true);
  expectSame(invertCholesky(factor, order), inv(nested(symmetric, order)).flat());

  const { values, vectors } = symmetricEigen(symmetric, order);
  expect([...values]).toEqual([...values].sort((a, b) => b - a));
  nested(vectors, order).forEach((vector, k) => {
    expectSame(
      multiply(symmetric, vector, order),
      vector.map((entry) => entry * values[k]),
    );
    expectNear(quadraticForm(symmetric, vector), values[k], 1e-10);
  });
});

test("a singular matrix is reported, and a badly scaled one is solved", () => {
  expect(factorCholesky(Float64Array.of(1, 2, 2, 4), 2)).toBe(false);
  expect(solveLinear([0.1, 0.2, 0.3, 0.6], [1, 1], 2)).toBeUndefined();
  expect(solveLinear([0, 0, 1, 1], [1, 1], 2)).toBeUndefined();
  expectSame(solveLinear([1e20, 1e10, 1e10, 2], [1e20 + 1e20, 3e10], 2), [1, 1e10]);
});

test("quadrature gives known integrals", () => {
  expectNear(integrateSmooth(Math.sin, 0, Math.PI), 2, 1e-13);
  expectNear(integrate(Math.sqrt, 0, 1), 2 / 3, 1e-10);
  expectNear(
    normalMean((z) => z ** 6, 4),
    15,
    1e-11,
  );
  expectNear(normalMean((z) => Math.exp(3 * z), 80) / Math.exp(4.5), 1, 1e-12);
});

test("roots and minima are found", () => {
  expectNear(
    findRoot((x) => x ** 3 - 2, 0, 100),
    Math.cbrt(2),
    1e-15,
  );
  expectNear(minimiseBetween((x) => x * Math.log(x), 0, 5).at, 1 / Math.E, 1e-7);
  expectNear(minimiseBetween((x) => x, 2, 3).at, 2, 1e-6);
  const { at, hasConverged } = minimiseSimplex(([x, y]) => (1 - x) ** 2 + 100 * (y - x * x) ** 2, [-1.2, 1]);
  expect(hasConverged).toBe(true);
  at.forEach((value) => expectNear(value, 1, 1e-6));
});

test("an exact sum is the whole-number sum, in any order", () => {
  const term = fc.tuple(fc.integer(), fc.nat(90)).map(([digits, shift]) => digits * 2 ** shift);
  fc.assert(
    fc.property(fc.array(term), (terms) => {
      for (const order of [terms, terms.toReversed()]) {
        const parts = [];
        for (const value of order) addExactly(parts, value);
        expect(exactTotal(parts)).toBe(Number(terms.reduce((total, value) => total + BigInt(value), 0n)));
      }
    }),
    { seed: 1 },
  );
});
