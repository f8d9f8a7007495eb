import { expect, test } from "vitest";
import { stepWithHalving } from "../../src/numerics/step-halving.ts";

test("a step is halved until the point is acceptable", () => {
  const point = Float64Array.of(1, 2);
  expect(stepWithHalving(point, Float64Array.of(16, -8), () => point[0] < 4, { firstLength: 0.5 })).toBe(true);
  expect([...point]).toEqual([3, 1]);
});

test("with no acceptable point it stops at the shortest step, and says so", () => {
  const point = Float64Array.of(0);
  expect(stepWithHalving(point, Float64Array.of(8), () => false, { mostHalvings: 3 })).toBe(false);
  expect(point[0]).toBe(1);
});
