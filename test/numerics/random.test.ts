import { expect, test } from "vitest";
import { betaCdf, gammaCdf, normalCdf } from "../../src/numerics/distributions.ts";
import { haltonPoints } from "../../src/random/halton.ts";
import { Stream } from "../../src/random/stream.ts";
import { exponential, halfNormal } from "../../src/random/ziggurat.ts";
import { expectNear } from "../support/expect.ts";
import { correlation, mean } from "../support/statistics.ts";

const count = 100_000;
const binomialCdf = (trials, p) => (k) => (k >= trials ? 1 : betaCdf(1 - p, trials - k, k + 1));
const poissonCdf = (rate) => (k) => 1 - gammaCdf(rate, k + 1);

test.each([
  ["uniform", [], (u) => u],
  ["normal", [], normalCdf],
  ["exponential", [], (x) => 1 - Math.exp(-x)],
  ["gamma", [0.3], (x) => gammaCdf(x, 0.3)],
  ["chiSquare", [9], (x) => gammaCdf(x / 2, 4.5)],
  ["beta", [0.4, 6], (x) => betaCdf(x, 0.4, 6)],
  ["binomial", [20, 0.7], binomialCdf(20, 0.7)],
  ["binomial", [5000, 0.2], binomialCdf(5000, 0.2)],
  ["poisson", [3], poissonCdf(3)],
  ["poisson", [400], poissonCdf(400)],
])("%s draws with %j pass Kolmogorov's test at 0.1%%", (name, parameters, cdf) => {
  const stream = new Stream(1);
  const draws = Float64Array.from({ length: count }, () => stream[name](...parameters)).sort();
  const gap = draws.reduce(
    (most, x, rank) => (x === draws[rank + 1] ? most : Math.max(most, Math.abs((rank + 1) / count - cdf(x)))),
    0,
  );
  expect(gap * Math.sqrt(count)).toBeLessThan(1.95);
});

test("a column of normals is the same as single draws, and leaves the stream where they would", () => {
  const [single, whole] = [new Stream(3), new Stream(3)];
  for (const length of [0, 1, 50_000, 7]) {
    expect(whole.normals(new Float64Array(length))).toEqual(Float64Array.from({ length }, () => single.normal()));
    expect(whole.word()).toBe(single.word());
  }
});

test("the normal's far tail has its share", () => {
  const stream = new Stream(1);
  let beyond = 0;
  for (let draw = 0; draw < 4e6; draw++) beyond += Number(Math.abs(stream.normal()) > 3.7);
  const expected = 8e6 * normalCdf(-3.7);
  expectNear(beyond, expected, 4 * Math.sqrt(expected));
});

test("the exponential's far tail has its share", () => {
  const stream = new Stream(1);
  let beyond = 0;
  for (let draw = 0; draw < 4e6; draw++) beyond += Number(stream.exponential() > 8);
  expectNear(beyond, 4e6 * Math.exp(-8), 4 * Math.sqrt(4e6 * Math.exp(-8)));
});

test.each([halfNormal, exponential])("a ziggurat's top layer has the area of the others", ({ edges, heights }) => {
  expectNear((edges[255] * (heights[256] - heights[255])) / (edges[0] * heights[1]), 1, 1e-8);
});

test("the words are those of sfc32 in exact arithmetic", () => {
  const stream = new Stream(7, 3, "a");
  const cut = (value) => BigInt.asUintN(32, value);
  let [a, b, c, counter] = Array.from(stream.state, (word) => cut(BigInt(word)));
  for (let draw = 0; draw < 500; draw++) {
    const word = cut(a + b + counter++);
    [a, b, c] = [b ^ (b >> 9n), cut(9n * c), cut(((c << 21n) | (c >> 11n)) + word)];
    expect(stream.word() >>> 0).toBe(Number(word));
  }
});

test("neighbouring seeds, replicates and purposes are unrelated, and each repeats", () => {
  const firsts = (shift, purpose, seed = 1) =>
    Array.from({ length: 20_000 }, (_, index) => new Stream(seed, index + shift, purpose).uniform());
  const own = firsts(0, "");
  expect(firsts(0, "")).toEqual(own);
  for (const other of [firsts(1, ""), firsts(0, "n"), firsts(0, "", 2)])
    expectNear(correlation(own, other), 0, 4 / Math.sqrt(20_000));
});

test("Halton points integrate far better than random ones", () => {
  const points = haltonPoints(2 ** 14, 8);
  const products = Array.from({ length: 2 ** 14 }, (_, point) => points[8 * point + 6] * points[8 * point + 7]);
  expectNear(mean(products), 0.25, 4e-4);
  expect(points.every((u) => u > 0 && u < 1)).toBe(true);
});
