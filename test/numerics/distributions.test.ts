import fc from "fast-check";
import jStat from "jstat";
import { expect, test } from "vitest";
import { bivariateNormalCdf } from "../../src/numerics/bivariate-normal.ts";
import * as distributions from "../../src/numerics/distributions.ts";
import { expectNear } from "../support/expect.ts";

const functions = { ...distributions, bivariateNormalCdf };

// From R 4.2. The bivariate normal is R's integral of the conditional distribution.
test.each([
  ["normalCdf", [-10], 7.61985302416053e-24],
  ["normalCdf", [-8], 6.22096057427178e-16],
  ["normalCdf", [-3.9], 4.80963440176027e-5],
  ["normalCdf", [1.3], 0.90319951541439],
  ["normalQuantile", [1e-12], -7.03448382530113],
  ["normalQuantile", [1e-5], -4.26489079392283],
  ["normalQuantile", [0.025], -1.95996398454005],
  ["normalQuantile", [0.8], 0.841621233572914],
  ["tCdf", [0.5, 1e6], 0.691462406263814],
  ["tCdf", [-12.7, 1], 0.0250121638446721],
  ["tCdf", [2.1, 7.5], 0.964381464270961],
  ["tCdf", [-40, 30], 6.86302259720318e-28],
  ["tQuantile", [0.975, 1], 12.7062047361747],
  ["tQuantile", [1e-10, 3], -2225.76928468309],
  ["tQuantile", [0.9, 2.5], 1.73025092880718],
  ["noncentralTTail", [12.7, 2, 30], 0.995985442894955],
  ["noncentralTTail", [2, 10, 2.8], 0.781721759579448],
  ["noncentralTTail", [2, 500, -1], 0.00138109613817694],
  ["noncentralTTail", [-1, 4, 0.5], 0.913850430963048],
  ["chiSquareCdf", [3.84, 1], 0.949956478751295],
  ["chiSquareCdf", [1100, 1000], 0.985385591873705],
  ["chiSquareQuantile", [0.025, 3], 0.215795282623898],
  ["chiSquareQuantile", [0.95, 40], 55.758479278887],
  ["betaCdf", [0.3, 2, 5], 0.579825],
  ["betaCdf", [0.5001, 1e6, 1e6], 0.61135128213769],
  ["bivariateNormalCdf", [0.3, -1.2, 0.5], 0.10364661613574],
  ["bivariateNormalCdf", [-2, 1, -0.9], 0.000248559031768403],
  ["bivariateNormalCdf", [1, 1.01, 0.999], 0.838146139347013],
])("%s of %j is R's to seven digits", (name, parameters, expected) => {
  expectNear(functions[name](...parameters) / expected, 1, 1e-7);
});

test("the noncentral t's tail is a chance that rises with the noncentrality", () => {
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  fc.assert(
    fc.property(between(0.01, 50), between(1, 1e7), between(-60, 300), between(0, 5), (t, df, shift, more) => {
      const tail = distributions.noncentralTTail(t, df, shift);
      expect(tail).toBeGreaterThanOrEqual(0);
      expect(distributions.noncentralTTail(t, df, shift + more)).toBeGreaterThanOrEqual(tail - 1e-7);
    }),
    { seed: 1, numRuns: 300 },
  );
});

test("between its knots, the normal distribution function is that of erfc", () => {
  const points = Array.from({ length: 7999 }, (_, at) => (at - 3999) / 1000);
  expect(
    Math.max(...points.map((z) => Math.abs(distributions.normalCdf(z) - jStat.erfc(-z / Math.SQRT2) / 2))),
  ).toBeLessThan(1e-15);
});
