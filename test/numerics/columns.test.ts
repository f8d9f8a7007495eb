import { expect, test } from "vitest";
import { combine, exponentials, innerProduct, times } from "../../src/numerics/columns/arithmetic.ts";
import { StoredMatrix } from "../../src/numerics/columns/stored-matrix.ts";
import { plainWorkspace, simdWorkspace } from "../../src/numerics/columns/kernels.ts";
import { zeros } from "../../src/numerics/columns/zeros.ts";
import { exp } from "../../src/numerics/exp.ts";
import { Stream } from "../../src/random/stream.ts";
import { expectNear } from "../support/expect.ts";

const stream = new Stream(1);
const column = (rows, scale = 1) => Float64Array.from({ length: rows }, () => scale * stream.normal());

// The largest does not fit the usual workspace.
test.each([0, 1, 63, 64, 65, 1001, 300_001])("arithmetic on columns of %i rows is that of a loop", (rows) => {
  const [a, b, w] = [column(rows), column(rows), column(rows)];
  const gap = (found, wanted) => found.reduce((most, value, row) => Math.max(most, Math.abs(value - wanted(row))), 0);
  expectNear(
    innerProduct(a, b),
    a.reduce((total, x, row) => total + x * b[row], 0),
    1e-9,
  );
  expectNear(
    innerProduct(a, b, w),
    a.reduce((total, x, row) => total + x * b[row] * w[row], 0),
    1e-9,
  );
  expectNear(
    innerProduct(a, a, w),
    a.reduce((total, x, row) => total + x * x * w[row], 0),
    1e-9,
  );
  expect(gap(times(a, b), (row) => a[row] * b[row])).toBe(0);
  expect(gap(combine([a, b], [9, 2, -3], 1), (row) => 2 * a[row] - 3 * b[row])).toBe(0);
});

test("exponentials are within a few roundings of Math.exp, and stay finite", () => {
  const values = Float64Array.from({ length: 20_000 }, (_, at) => (at % 2 ? 680 : 2) * (2 * stream.uniform() - 1));
  const errors = exponentials(values).map((found, at) => Math.abs(found / Math.exp(values[at]) - 1));
  expect(Math.max(...errors)).toBeLessThan(4 * Number.EPSILON);
  const [large, small, missing] = exponentials(Float64Array.of(Infinity, -Infinity, NaN));
  expect([large > 1e299 && large < Infinity, small > 0 && small < 1e-299, missing]).toEqual([true, true, NaN]);
});

test("the quick exp is within two roundings of Math.exp", () => {
  const values = Array.from({ length: 20_000 }, () => 70 * (stream.uniform() - 0.5));
  expect(Math.max(...values.map((x) => Math.abs(exp(x) / Math.exp(x) - 1)))).toBeLessThanOrEqual(2 * Number.EPSILON);
  expect([0, -Infinity, Infinity, NaN].map(exp)).toEqual([1, 0, Infinity, NaN]);
});

test("the kernels give the same bits with WebAssembly as without", () => {
  const values = column(2048, 5);
  values.set([800, -800, 0], 1024);
  const [fast, plain] = [simdWorkspace(8192), plainWorkspace(8192)].map(({ cells, kernels }) => {
    const [a, b, c, d, e, f, g] = [1, 2, 3, 4, 5, 6, 7].map((k) => 8192 * k);
    cells.set(values, 1024);
    kernels.fill(g, 1.5, 8192);
    kernels.multiply(c, a, b, 8192);
    kernels.addScaled(d, a, 0.3, b, 8192);
    kernels.exponential(e, 1.7, b, 0, 8192);
    kernels.exponential(f, -1, b, 1, 8192);
    return [kernels.dot(a, b, 8192), kernels.largest(a, 8192), ...cells.subarray(1024)];
  });
  expect(fast).toEqual(plain);
});

test("new columns hold zeros, and share no cell", () => {
  const made = Array.from({ length: 100 }, (_, at) => zeros(37 * at));
  expect(made.every((values, at) => values.length === 37 * at && values.every((value) => value === 0))).toBe(true);
  made.forEach((values, at) => values.fill(at));
  expect(made.every((values, at) => values.every((value) => value === at))).toBe(true);
});

test.each([5, 8, 67])("a stored matrix of %d rows gives Xβ, X′r and X′WX", (rows) => {
  const column = (of) => Float64Array.from({ length: rows }, (_, row) => of(row));
  const [x, z, r, w] = [column((i) => i), column((i) => i % 3), column((i) => 2 - i), column((i) => i % 2)];
  const total = (of) => column(of).reduce((sum, value) => sum + value);
  const X = new StoredMatrix([x, z], rows, 3);
  const [predictor, score, information] = [X.vector(), new Float64Array(2), new Float64Array(4)];
  X.times(Float64Array.of(2, 3), predictor);
  X.transposeTimes(X.vector(r), score);
  X.crossProduct(X.vector(w), information);
  expect([...predictor]).toEqual([...column((i) => 2 * x[i] + 3 * z[i])]);
  expect([...score]).toEqual([x, z].map((a) => total((i) => a[i] * r[i])));
  const weighted = (a, b) => total((i) => w[i] * a[i] * b[i]);
  expect([...information]).toEqual([weighted(x, x), 0, weighted(z, x), weighted(z, z)]);
  expect(() => X.transposeTimes(r, score)).toThrow(/did not come from/);
});
