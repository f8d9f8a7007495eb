import fc from "fast-check";
import { expect, test } from "vitest";
import { armSizes, checkArms, wholeArms } from "../../calculators/shared/arms.ts";
import { solve } from "../../calculators/core/solver.ts";
import { calculate } from "../../index.ts";
import { roundUp } from "../../src/numerics/rounding.ts";
import { expectNear, refusalOf } from "../support/expect.ts";

const study = { design: "cluster-smart", responseRate: 0.3, clusterSize: 10, icc: 0.05, effectSize: 0.3 };

test("finds the size that counting upward finds", () => {
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 3000 }),
      fc.integer({ min: 1, max: 9 }),
      fc.integer({ min: 1, max: 7 }),
      (half, least, step) => {
        const power = (size) => size / (size + half);
        let expected = least;
        while (5 * expected < 4 * (expected + half)) expected += step;
        expect(solve("n", power, 0.8, { kind: "size", least, step, most: 1e6 }).value).toBe(expected);
      },
    ),
    { seed: 1 },
  );
});

test("rounding error adds nobody to those enrolled to allow for attrition", () => {
  expect(Math.ceil(21 / (1 - 0.3))).toBe(31);
  expect(roundUp(21 / (1 - 0.3))).toBe(30);
  const { power } = calculate({ ...study, clusters: 60, clusterSize: 63 });
  expect(calculate({ ...study, clusters: 60, power, attrition: 0.3, solveFor: "clusterSize" }).solved.value).toBe(90);
});

test("a huge effect gives the smallest design", () => {
  expect(calculate({ ...study, effectSize: 100, test: "z" }).solved.value).toBe(6);
});

test("a target out of reach names the limit and a number of clusters that is enough", () => {
  const short = { ...study, clusters: 12, solveFor: "clusterSize" };
  const { message, problems } = refusalOf(() => calculate(short));
  expect(problems[0].key).toBe("clusters");
  expect(message).toContain("at the limit of 1,000,000");
  const needed = Number(/at least (\d+)/.exec(message)[1]);
  expect(calculate({ ...short, clusters: needed }).power).toBeGreaterThanOrEqual(0.8);
  expect(() => calculate({ ...short, clusters: needed - 1 })).toThrow("at least");
});

test("an effect is found on either side of its null", () => {
  const power = (ratio) => 1 - Math.exp(-Math.abs(Math.log(ratio)));
  expectNear(solve("ratio", power, 0.8, { kind: "effect", none: 1, limit: 1000 }).value, 5, 1e-12);
  expectNear(solve("ratio", power, 0.8, { kind: "effect", none: 1, limit: 0.001 }).value, 0.2, 1e-12);
});

test("totals divide into whole arms of at least two", () => {
  expect(wholeArms(0.5, 100)).toMatchObject({ least: 4, step: 2 });
  expect(wholeArms(0.667, 100)).toMatchObject({ least: 6, step: 3 });
  expect(wholeArms(0.57, 100)).toMatchObject({ least: 4, step: 1 });
  expect(armSizes(3000, 0.667)).toEqual({ treated: 2000, control: 1000 });
  expect(refusalOf(() => checkArms("n", 10, 0.1)).message).toContain("at least 15");
});
